import type { Dictionary } from "@tarpon/shared/dictionary";
import type { FixSettings } from "@tarpon/shared/services";

const APPL_VER_IDS: Record<string, string> = {
  "40": "2",
  "41": "3",
  "42": "4",
  "43": "5",
  "44": "6",
  "50": "7",
  "50SP1": "8",
  "50SP2": "9",
};
const VERSION = /FIX[_.]?([45])[_.]?(\d)(?:[_.]?(SP\d))?/i;

const digitsOf = (name: string) => VERSION.exec(name)?.slice(1).join("").toUpperCase();

/** BeginString(8) and DefaultApplVerID(1137): the settings' own, or else those that the dictionary's name implies. */
export function versionOf(dictionary: Dictionary, settings: FixSettings): { beginString: string; applVerID: string } {
  const digits = digitsOf(dictionary.name);
  const beginString = settings.beginString ?? (digits && (digits[0] === "4" ? `FIX.4.${digits[1]}` : "FIXT.1.1"));
  if (!beginString) {
    throw new Error(`Set beginString: the name of the dictionary ${dictionary.name} does not tell its FIX version.`);
  }
  // Sailfish names every dictionary of 5.0 and later FIX_5_0, and means SP2 unless told otherwise.
  const implied = digits === "50" && dictionary.name !== "FIX_5_0" ? undefined : APPL_VER_IDS[digits ?? ""];
  const given = settings.defaultApplVerID;
  return { beginString, applVerID: (given && (APPL_VER_IDS[digitsOf(given) ?? ""] ?? given)) || implied || "9" };
}
