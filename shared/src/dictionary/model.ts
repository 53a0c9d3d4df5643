import type { Scalar, ScalarType } from "../message/index.ts";

export type Attributes = ReadonlyMap<string, Scalar | null>;

/** A field with its references resolved: it has either a `type` or a `message`. */
export interface FieldDefinition {
  name: string;
  description?: string;
  type?: ScalarType;
  /** A sub-message or, with `isCollection`, a repeating group. Containment may be cyclic. */
  message?: MessageDefinition;
  required: boolean;
  isCollection: boolean;
  isServiceName: boolean;
  defaultValue?: Scalar;
  attributes: Attributes;
  /** An enum's values by name; empty for any other field. */
  values: ReadonlyMap<string, Scalar | null>;
}

export interface MessageDefinition {
  name: string;
  /** The name of its dictionary. */
  namespace: string;
  description?: string;
  attributes: Attributes;
  /** In dictionary order, inherited ones first. */
  fields: ReadonlyMap<string, FieldDefinition>;
}

export interface Dictionary {
  name: string;
  description?: string;
  attributes: Attributes;
  fields: ReadonlyMap<string, FieldDefinition>;
  messages: ReadonlyMap<string, MessageDefinition>;
}

export const isAdminMessage = (message: MessageDefinition) => message.attributes.get("IsAdmin") === true;
