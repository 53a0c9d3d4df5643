const JAVA_KEYWORDS = new Set(
  `abstract assert boolean break byte case catch char class const continue default do double else enum extends false
  final finally float for goto if implements import instanceof int interface long native new null package private
  protected public return short static strictfp super switch synchronized this throw throws transient true try void
  volatile while`.split(/\s+/),
);

const NAME = /^[A-Za-z]\w*$/;

export const isName = (text: string) => NAME.test(text) && !JAVA_KEYWORDS.has(text);

export const whyNotAName = (text: string) =>
  JAVA_KEYWORDS.has(text)
    ? `"${text}" is a reserved word, so it cannot be a name.`
    : `"${text}" is not a name: use a letter, then letters, digits or "_".`;

export const commaList = (text: string) =>
  text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
