const AT_ONCE = 10;
const RECORDED_PER_LOSS = 100;

/** How many outcomes may lose their details. Damaged data is rare, so a run of losses is a bug's. */
export class LossAllowance {
  private credit = AT_ONCE * RECORDED_PER_LOSS;

  get isUsedUp(): boolean {
    return this.credit < RECORDED_PER_LOSS;
  }

  noteRecorded(count: number): void {
    this.credit = Math.min(this.credit + count, AT_ONCE * RECORDED_PER_LOSS);
  }

  noteLoss(): void {
    this.credit -= RECORDED_PER_LOSS;
  }
}
