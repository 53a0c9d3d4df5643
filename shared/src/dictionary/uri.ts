/** Sailfish's spelling of a title or a file's name: `FIX-Client` is `FIX_Client`. */
export const toIdentifier = (text: string) => text.replace(/\W/g, "_");

/** What a `[plugin:]resource` URI is compared by. There are no plugins here, so that part matches anything. */
export const uriKey = (uri: string) => toIdentifier(uri.slice(uri.indexOf(":") + 1).trim()).toLowerCase();
