const NO_CASES = { passed: 0, conditionallyPassed: 0, failed: 0 };

export const scriptOf = (name, verdict = "PASSED", others = {}) => ({
  name,
  status: "EXECUTED",
  verdict,
  ...NO_CASES,
  [{ PASSED: "passed", CONDITIONALLY_PASSED: "conditionallyPassed", FAILED: "failed" }[verdict]]: 1,
  ...others,
});

export const listOf = (name, scripts) => ({ name, executor: "one", status: "FINISHED", scripts });
