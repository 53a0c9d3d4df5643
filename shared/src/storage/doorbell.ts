import {
  CreateQueueCommand,
  DeleteMessageBatchCommand,
  DeleteQueueCommand,
  GetQueueUrlCommand,
  QueueDoesNotExist,
  ReceiveMessageCommand,
  SendMessageCommand,
  type SQSClient,
} from "@aws-sdk/client-sqs";
import { queueName } from "./keys.ts";

export interface RunnerAddress {
  workspaceId: string;
  runnerId: string;
}

export const LONG_POLL_SECONDS = 20;
const RING = JSON.stringify({ format: 1, type: "work" });

/** A runner's SQS queue. A message only says "ask the API", so a repeat or a loss does no harm. */
export class Doorbell {
  private readonly urls = new Map<string, string>();

  constructor(
    private readonly client: SQSClient,
    private readonly prefix: string,
  ) {}

  /** Makes the queue if need be, and returns its URL. */
  async install({ workspaceId, runnerId }: RunnerAddress): Promise<string> {
    const QueueName = queueName(this.prefix, workspaceId, runnerId);
    const url = this.urls.get(QueueName) ?? (await this.client.send(new CreateQueueCommand({ QueueName }))).QueueUrl;
    if (!url) throw new Error(`SQS gave no URL for the queue ${QueueName}.`);
    this.urls.set(QueueName, url);
    return url;
  }

  async uninstall(runner: RunnerAddress): Promise<void> {
    const QueueUrl = await this.install(runner);
    this.urls.delete(queueName(this.prefix, runner.workspaceId, runner.runnerId));
    await this.client.send(new DeleteQueueCommand({ QueueUrl }));
  }

  async isInstalled({ workspaceId, runnerId }: RunnerAddress): Promise<boolean> {
    try {
      await this.client.send(new GetQueueUrlCommand({ QueueName: queueName(this.prefix, workspaceId, runnerId) }));
      return true;
    } catch (error) {
      if (error instanceof QueueDoesNotExist) return false;
      throw error;
    }
  }

  async ring(runner: RunnerAddress): Promise<void> {
    try {
      await this.client.send(new SendMessageCommand({ QueueUrl: await this.install(runner), MessageBody: RING }));
    } catch (error) {
      // The queue may be gone: the next ring makes it again.
      this.urls.delete(queueName(this.prefix, runner.workspaceId, runner.runnerId));
      throw error;
    }
  }

  /** Waits for one long poll, and says whether it rang. */
  async wait(QueueUrl: string, abortSignal: AbortSignal, seconds = LONG_POLL_SECONDS): Promise<boolean> {
    const receive = new ReceiveMessageCommand({ QueueUrl, WaitTimeSeconds: seconds, MaxNumberOfMessages: 10 });
    const { Messages = [] } = await this.client.send(receive, { abortSignal });
    if (Messages.length === 0) return false;
    const Entries = Messages.map(({ ReceiptHandle }, index) => ({ Id: String(index), ReceiptHandle }));
    await this.client.send(new DeleteMessageBatchCommand({ QueueUrl, Entries }));
    return true;
  }
}
