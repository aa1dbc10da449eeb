/** Inject this to get the `Settings`. */
export const SETTINGS = Symbol('settings');
