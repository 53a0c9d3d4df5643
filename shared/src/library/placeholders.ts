/** Fixed when a run starts. */
export interface Placeholders {
  date_time: string;
  date: string;
  time: string;
  sf_version: string;
}

const PLACEHOLDER = /\$\{(date_time|date|time|sf_version)\}/g;

/** In UTC, so that a laptop and the platform agree. */
export function placeholdersAt(start: Date, version: string): Placeholders {
  const stamp = start.toISOString().slice(0, 19).replace(/\D/g, "_");
  return { date_time: stamp, date: stamp.slice(0, 10), time: stamp.slice(11), sf_version: version };
}

export const fillPlaceholders = (text: string, values: Placeholders) =>
  text.replace(PLACEHOLDER, (_, name: keyof Placeholders) => values[name]);
