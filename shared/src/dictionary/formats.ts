export const DICTIONARY_FORMATS = ["xml", "json", "yaml"] as const;
export type DictionaryFormat = (typeof DICTIONARY_FORMATS)[number];

/** The format that a file of this name is saved in. Reading goes by content, so any name will do. */
export const formatOfFile = (fileName: string): DictionaryFormat =>
  /\.json$/i.test(fileName) ? "json" : /\.ya?ml$/i.test(fileName) ? "yaml" : "xml";
