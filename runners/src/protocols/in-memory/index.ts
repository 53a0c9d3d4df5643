import { ValueFilter } from "@tarpon/shared/compare";
import { isAdminMessage } from "@tarpon/shared/dictionary";
import { Filter, MapMessage, Message, toPlainFields, type Value } from "@tarpon/shared/message";
import { fakeService, loopbackService } from "@tarpon/shared/services";
import type { Service, ServiceHost, ServiceType, Traffic } from "../../services/service.ts";

// Services with no connection, for trying a matrix out.

abstract class InMemoryService implements Service {
  readonly secretFields = new Set(["Password", "NewPassword", "EncryptedPassword", "EncryptedNewPassword"]);
  connected = false;

  constructor(private readonly host: ServiceHost) {}

  async start(): Promise<void> {
    this.connected = true;
  }

  async ready(): Promise<void> {}

  async stop(): Promise<void> {
    this.connected = false;
  }

  connect = this.start;
  disconnect = this.stop;

  send(message: Message): Traffic {
    if (!this.connected) throw new Error(`"${this.host.name}" is disconnected, so nothing was sent.`);
    return this.cross("sent", message);
  }

  sendDirty(message: Message): Traffic {
    return this.send(message);
  }

  protected cross(direction: Traffic["direction"], message: Message): Traffic {
    const definition = this.host.dictionary?.messages.get(message.name);
    const admin = definition !== undefined && isAdminMessage(definition);
    const raw = Buffer.from(JSON.stringify(toPlainFields(message, this.secretFields))).toString("latin1");
    const traffic = { direction, peer: `${this.host.name} peer`, admin, message, raw };
    this.host.traffic(traffic);
    return traffic;
  }
}

class Loopback extends InMemoryService {
  override send(message: Message): Traffic {
    const sent = super.send(message);
    this.cross("received", message);
    return sent;
  }
}

/** What a filter says outright; a condition has no value to give. */
function plainValuesOf(value: Value): Value | undefined {
  if (value instanceof Filter) return value instanceof ValueFilter ? value.value : undefined;
  if (Array.isArray(value)) return value.map((entry) => plainValuesOf(entry) ?? null);
  if (!(value instanceof Message)) return value;
  const plain = new MapMessage(value.name, value.namespace);
  for (const [name, field] of value.entries()) {
    const kept = plainValuesOf(field);
    if (kept !== undefined) plain.set(name, kept);
  }
  return plain;
}

class Fake extends InMemoryService {
  beforeReceive(filter: Message): void {
    this.cross("received", plainValuesOf(filter) as Message);
  }
}

export const fakeType: ServiceType = { declaration: fakeService, create: (_, host) => new Fake(host) };
export const loopbackType: ServiceType = { declaration: loopbackService, create: (_, host) => new Loopback(host) };
