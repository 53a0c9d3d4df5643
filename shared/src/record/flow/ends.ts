import { InputError } from "../../problems/index.ts";
import { findServiceType, findSetting, fixClient, fixServer, type ServiceConfig } from "../../services/index.ts";
import { Layout } from "../layout.ts";
import type { RecordContext } from "../model.ts";

/** A FIX service, as one end of a session. */
export class End {
  readonly name: string;
  readonly isServer: boolean;
  private readonly settings = new Map<string | undefined, string>();

  constructor(
    config: ServiceConfig,
    private readonly layoutOf: (uri: string) => Layout | string,
  ) {
    this.name = config.name;
    this.isServer = config.type === fixServer.type;
    for (const [name, text] of Object.entries(config.settings)) {
      this.settings.set(findSetting(findServiceType(config.type) ?? fixClient, name), text.trim());
    }
  }

  /** Empty when it is not set. Read leniently, since a recording needs no host or port. */
  setting(name: string): string {
    return this.settings.get(name) ?? "";
  }

  flag(name: string, byDefault: boolean): boolean {
    return this.setting(name) ? /^(?:true|y)/i.test(this.setting(name)) : byDefault;
  }

  /** Its own application answers the clients, and not the rows. */
  get isSimulator(): boolean {
    return this.isServer && !/(?:^|\.)ServerApplication$/.test(this.setting("applicationClassName"));
  }

  get beginString(): string {
    const [, major, minor] = /FIX[_.]?([45])[_.]?(\d)/i.exec(this.setting("dictionaryName")) ?? [];
    return this.setting("beginString") || (major === "4" ? `FIX.4.${minor}` : major ? "FIXT.1.1" : "");
  }

  get layoutIfAny(): Layout | undefined {
    const layout = this.layoutOf(this.setting("dictionaryName"));
    return typeof layout === "string" ? undefined : layout;
  }

  /** Throws InputError when its dictionary is missing. */
  get layout(): Layout {
    const layout = this.layoutOf(this.setting("dictionaryName"));
    if (typeof layout === "string") throw InputError.at({}, `Service "${this.name}": ${layout}`);
    return layout;
  }
}

export function endsOf({ services, dictionaries }: RecordContext): End[] {
  const layouts = new Map<string, Layout | string>([["", "It needs a dictionaryName, such as FIX_4_4."]]);
  const layoutOf = (uri: string) => {
    let layout = layouts.get(uri);
    if (!layout) {
      const dictionary = dictionaries.find(uri);
      layout = dictionary ? new Layout(dictionary) : dictionaries.explainMissing(uri);
      layouts.set(uri, layout);
    }
    return layout;
  };
  const ends = services.filter(({ type }) => type === fixClient.type || type === fixServer.type);
  if (!ends.length) throw InputError.at({}, "None of the services is a FIX-Client or a FIX-Server.");
  return ends.map((config) => new End(config, layoutOf));
}

/** The data fields of all their dictionaries, as a log is split before its messages are paired. */
export const lengthTagsOf = (ends: readonly End[]) =>
  new Map(ends.flatMap(({ layoutIfAny }) => [...(layoutIfAny?.lengthTags ?? [])]));
