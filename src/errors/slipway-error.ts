/** The base class of every error that the library throws. */
export class SlipwayError extends Error {
  /** The name of the class. */
  override name = 'SlipwayError';

  /** Names the kind of failure, and stays the same across releases. The message may be reworded. */
  readonly code: string;

  /** Creates an error with a stable `code`, a message for people and, optionally, the error that led to it. */
  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
