/** What an entry of a log is. It uses no Node API, so that the webview can import it too. */

/** From the mildest to the worst. */
export const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'] as const;
export type Level = (typeof LEVELS)[number];

/** The members of an entry that are taken from a member of its record. */
export const ROLES = ['time', 'level', 'source', 'message'] as const;
export type Role = (typeof ROLES)[number];

/** The user's choice of a record's member for some roles, each a name with dots such as `meta.when`. */
export type ChosenMembers = Partial<Record<Role, string>>;

/** The last millisecond that has a year of four digits, up to which the order of times as text is their order in time. */
export const LAST_TIME = 253_402_300_799_999;
