/** Gives the value at `point`, and writes the gradient there into `gradient`. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

const REMEMBERED_STEPS = 8;
const MOST_HALVINGS = 20;
const ENOUGH_DESCENT = 1e-4;
const SETTLED = 1e-7;

interface Step {
  moved: Float64Array;
  turned: Float64Array;
  curvature: number;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] as number) * (b[i] as number);
  return sum;
}

const plus = (a: Float64Array, times: number, b: Float64Array) => a.map((value, i) => value + times * (b[i] as number));

/** The gradient, corrected by the curvature that the last steps showed. */
function ascent(gradient: Float64Array, steps: readonly Step[]): Float64Array {
  let direction = gradient;
  const shares: number[] = [];
  for (const { moved, turned, curvature } of steps.toReversed()) {
    shares.push(dot(moved, direction) / curvature);
    direction = plus(direction, -(shares.at(-1) as number), turned);
  }
  const last = steps.at(-1);
  const scale = last ? last.curvature / dot(last.turned, last.turned) : 1 / (1 + Math.sqrt(dot(gradient, gradient)));
  direction = direction.map((value) => value * scale);
  for (const { moved, turned, curvature } of steps) {
    direction = plus(direction, (shares.pop() as number) - dot(turned, direction) / curvature, moved);
  }
  return direction;
}

/** L-BFGS from the origin. It counts evaluations and not time, so the same input always gives the same answer. */
export function minimize(objective: Objective, size: number, mostEvaluations: number): Float64Array {
  let evaluations = 0;
  const visit = (point: Float64Array) => {
    const gradient = new Float64Array(size);
    evaluations++;
    return { point, gradient, value: objective(point, gradient) };
  };
  let here = visit(new Float64Array(size));
  const steps: Step[] = [];
  while (evaluations < mostEvaluations) {
    const direction = ascent(here.gradient, steps);
    const slope = dot(direction, here.gradient);
    if (slope <= SETTLED * (1 + Math.abs(here.value))) break;
    let next: typeof here | undefined;
    for (let halvings = 0; !next && halvings < MOST_HALVINGS && evaluations < mostEvaluations; halvings++) {
      const length = 2 ** -halvings;
      const tried = visit(plus(here.point, -length, direction));
      if (tried.value <= here.value - ENOUGH_DESCENT * length * slope) next = tried;
    }
    if (!next) break;
    const [moved, turned] = [plus(next.point, -1, here.point), plus(next.gradient, -1, here.gradient)];
    const curvature = dot(moved, turned);
    if (curvature > 0 && steps.push({ moved, turned, curvature }) > REMEMBERED_STEPS) steps.shift();
    here = next;
  }
  return here.point;
}
