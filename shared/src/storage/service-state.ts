import { gunzipSync, gzipSync } from "node:zlib";
import {
  type AttributeValue,
  ConditionalCheckFailedException,
  DeleteItemCommand,
  type DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  paginateQuery,
} from "@aws-sdk/client-dynamodb";
import { partitionKeys } from "./keys.ts";

const STATE_FORMAT = 1;
/** After compression. */
export const MAX_STATE_VALUE_BYTES = 390 * 1024;

export interface StateAddress {
  workspaceId: string;
  scope: string;
  service: string;
  key: string;
}

const keyOf = ({ workspaceId, scope, service, key }: StateAddress): Record<string, AttributeValue> => ({
  pk: { S: partitionKeys.serviceState(workspaceId, scope, service) },
  sk: { S: key },
});

const unlessOvertaken = (fence: number) => ({
  ConditionExpression: "attribute_not_exists(fence) OR fence <= :fence",
  ExpressionAttributeValues: { ":fence": { N: String(fence) } },
});

function explainRefusal(error: unknown): never {
  if (!(error instanceof ConditionalCheckFailedException)) throw error;
  throw new Error("A later run has taken over this service's state.", { cause: error });
}

/** What services keep between runs, in DynamoDB. A write never undoes one made under a later lease. */
export class ServiceStateStore {
  constructor(
    private readonly client: DynamoDBClient,
    private readonly table: string,
  ) {}

  async read(address: StateAddress): Promise<string | undefined> {
    const get = new GetItemCommand({ TableName: this.table, Key: keyOf(address), ConsistentRead: true });
    const { Item } = await this.client.send(get);
    if (!Item) return undefined;
    if (Number(Item.format?.N) !== STATE_FORMAT || !Item.data?.B) {
      throw new Error(`The state of ${address.service} has format ${Item.format?.N}, which this version cannot read.`);
    }
    return JSON.parse(gunzipSync(Item.data.B).toString());
  }

  async write(address: StateAddress, value: string, fence: number): Promise<void> {
    // JSON keeps lone surrogates, which UTF-8 would replace.
    const data = gzipSync(JSON.stringify(value));
    if (data.length > MAX_STATE_VALUE_BYTES) {
      throw new Error(`The state "${address.key}" of ${address.service} is over ${MAX_STATE_VALUE_BYTES} bytes.`);
    }
    const Item = { ...keyOf(address), format: { N: `${STATE_FORMAT}` }, fence: { N: `${fence}` }, data: { B: data } };
    await this.client
      .send(new PutItemCommand({ TableName: this.table, Item, ...unlessOvertaken(fence) }))
      .catch(explainRefusal);
  }

  async remove(address: StateAddress, fence: number): Promise<void> {
    await this.client
      .send(new DeleteItemCommand({ TableName: this.table, Key: keyOf(address), ...unlessOvertaken(fence) }))
      .catch(explainRefusal);
  }

  /** For a service that is gone for good. */
  async removeAll({ workspaceId, scope, service }: Omit<StateAddress, "key">): Promise<void> {
    const query = {
      TableName: this.table,
      KeyConditionExpression: "pk = :pk",
      ExpressionAttributeValues: { ":pk": { S: partitionKeys.serviceState(workspaceId, scope, service) } },
      ProjectionExpression: "pk, sk",
      ConsistentRead: true,
    };
    for await (const { Items = [] } of paginateQuery({ client: this.client }, query)) {
      for (const Key of Items) await this.client.send(new DeleteItemCommand({ TableName: this.table, Key }));
    }
  }
}
