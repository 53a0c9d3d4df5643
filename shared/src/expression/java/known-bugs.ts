import { ANY_VALUE, EXISTS, NO_VALUE } from "../../message/index.ts";
import { methods } from "./declaration.ts";

export const KNOWN_BUG_MEMBERS = methods("Expected", {
  "Bug(subject: String, value: Object, categories: String...)": (self, subject, value, categories) =>
    self.withBug(subject, value, categories),
  "BugEmpty(subject: String, categories: String...)": (self, subject, categories) =>
    self.withBug(subject, NO_VALUE, categories),
  "BugAny(subject: String, categories: String...)": (self, subject, categories) =>
    self.withBug(subject, ANY_VALUE, categories),
  "BugExistence(subject: String, categories: String...)": (self, subject, categories) =>
    self.withBug(subject, EXISTS, categories),
  "Actual(value: Object)": (self, value) => self.withActual(value),
});
