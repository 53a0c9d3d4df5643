const MOST_ENTRIES = 500;
const LONGEST_KEY = 2000;

/** Remembers what was made of recent texts. The bound matters, since matrices compute their patterns. */
export function memoized<Made>(make: (text: string) => Made): (text: string) => Made {
  const known = new Map<string, Made>();
  return (text) => {
    let made = known.get(text);
    if (made !== undefined) return made;
    made = make(text);
    if (known.size >= MOST_ENTRIES) known.clear();
    if (text.length <= LONGEST_KEY) known.set(text, made);
    return made;
  };
}
