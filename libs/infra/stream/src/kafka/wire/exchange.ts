import { internal } from './internals';

/** A request and the reader of its answer, as a kafkajs connection takes them. */
export interface Exchange<Answer> {
  request: { apiKey: number; apiVersion: number; apiName: string; encode(): Promise<Encoder> };
  response: { decode(data: Buffer): Answer | Promise<Answer>; parse(answer: Answer): Answer };
}

export interface Encoder {
  writeInt8(value: number): Encoder;
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeUVarInt(value: number): Encoder;
  writeString(value: string | null): Encoder;
  writeUVarIntString(value: string): Encoder;
  writeBytes(value: Buffer): Encoder;
  writeBuffer(value: Buffer): Encoder;
}

export interface Decoder {
  readInt8(): number;
  readInt16(): number;
  readInt32(): number;
  readInt64(): { toString(): string };
  readUVarInt(): number;
  readString(): string;
  readUVarIntString(): string | null;
  readBytes(length?: number): Buffer | null;
  readArray<T>(read: () => T): T[];
  readUVarIntArray<T>(read: () => T): T[] | null;
  forward(length: number): void;
}

export const Encoder = internal('protocol/encoder') as new () => Encoder;
export const Decoder = internal('protocol/decoder') as new (data: Buffer) => Decoder;

const { createErrorFromCode } = internal('protocol/error') as {
  createErrorFromCode: (code: number) => Error;
};

/** Throws what kafkajs would, unless the code says that all is well. */
export function checkErrorCode(code: number): void {
  if (code !== 0) throw createErrorFromCode(code);
}

/** The protocol's name for an error, such as `REBALANCE_IN_PROGRESS`. */
export function errorTypeOf(error: unknown): string | undefined {
  const { type, cause } = (error ?? {}) as { type?: string; cause?: unknown };
  return type ?? (cause ? errorTypeOf(cause) : undefined);
}
