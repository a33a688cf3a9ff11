/** Bounds far above real use. Input past one is refused at once, with a located error. */
export const LIMITS = {
  fileBytes: 1024 * 1024,
  /** Brackets in brackets, and includes in includes. */
  nesting: 32,
  /** Definitions that build on definitions. */
  definitionDepth: 256,
  /** Counts a file once for each time that it is included. */
  statements: 200_000,
  /** For one Lua pattern on one value. */
  patternSteps: 1_000_000,
  /** For one regular expression on one value. */
  pcreMilliseconds: 500,
} as const;
