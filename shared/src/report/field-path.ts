// Paths such as `NoPartyIDs[1].PartyRole`.

/** A group's entry has a name such as `[1]`, and takes no dot. */
export const childPath = (parent: string, name: string) =>
  !parent || name.startsWith("[") ? parent + name : `${parent}.${name}`;

export const fieldOf = (path: string) => path.slice(path.lastIndexOf(".") + 1).replace(/\[\d+]$/, "");
