/** With forward slashes and no needless steps. One that climbs out of the root starts with `..`. */
export function joinPath(...parts: string[]): string {
  const steps: string[] = [];
  for (const step of parts.flatMap((part) => part.split(/[\\/]/))) {
    if (step === ".." && steps.length && steps.at(-1) !== "..") steps.pop();
    else if (step && step !== ".") steps.push(step);
  }
  return steps.join("/");
}
