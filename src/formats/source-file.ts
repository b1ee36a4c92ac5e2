/** A user's file, decoded. Readers take this and touch no disk. */
export interface SourceFile {
  /** As the user gave it; for messages, and for its ending. */
  name: string;
  /** With no byte-order mark, and lines that end in `\n`. */
  text: string;
  /** The code page that was assumed, when the file is not Unicode and none was named. */
  assumedEncoding?: string;
}
