import { expect, test } from "vitest";
import { isOwnDynamoRequest, isOwnObject } from "./store-scope.ts";

const key = (workspace) => ({ pk: { S: `${workspace}#messages#1` }, sk: { S: "1" } });
const allows = (action, body) => isOwnDynamoRequest("ours", `DynamoDB_20120810.${action}`, body);
const query = (workspace, KeyConditionExpression = "pk = :pk AND sk BETWEEN :first AND :last") => ({
  KeyConditionExpression,
  ExpressionAttributeValues: { ":pk": key(workspace).pk, ":other": key("theirs").pk },
});

test.each([
  ["GetItem", (workspace) => ({ Key: key(workspace) })],
  ["DeleteItem", (workspace) => ({ Key: key(workspace) })],
  ["PutItem", (workspace) => ({ Key: key("ours"), Item: key(workspace) })],
  ["Query", query],
  ["BatchGetItem", (workspace) => ({ RequestItems: { t: { Keys: [key("ours"), key(workspace)] } } })],
  [
    "BatchWriteItem",
    (workspace) => ({
      RequestItems: { t: [{ PutRequest: { Item: key("ours") } }, { DeleteRequest: { Key: key(workspace) } }] },
    }),
  ],
])("%s passes only within the workspace", (action, bodyFor) => {
  expect(["ours", "theirs", "ours2"].map((workspace) => allows(action, bodyFor(workspace)))).toEqual([
    true,
    false,
    false,
  ]);
  for (const body of [undefined, null, [], {}]) expect(allows(action, body)).toBe(false);
});

test("what is not understood does not pass", () => {
  for (const action of ["Scan", "DeleteTable", "UpdateItem"]) expect(allows(action, { Key: key("ours") })).toBe(false);
  expect(allows("Query", query("ours", "pk = :other AND sk > :pk"))).toBe(false);
  expect(allows("Query", { ...query("ours"), KeyConditions: {} })).toBe(false);
  const both = { PutRequest: { Item: key("ours") }, DeleteRequest: { Key: key("theirs") } };
  expect(allows("BatchWriteItem", { RequestItems: { t: [both] } })).toBe(false);
});

test("an object is the workspace's only by a plain path under its prefix", () => {
  const paths = ["/b/ours/files/x", "/b/ours/../theirs/x", "/b/ours/%2e%2e/theirs/x", "/b/ours2/x", "/b/ours/", "/b"];
  expect(paths.filter((path) => isOwnObject("ours", "b", "GET", path))).toEqual([paths[0]]);
  expect(isOwnObject("ours", "b", "DELETE", paths[0])).toBe(false);
});
