import { quoteValue, ValueError } from "../../message/index.ts";
import { functionGroup } from "./declaration.ts";

export const NETWORK_FUNCTIONS = [
  functionGroup("Network")("currentIpAddress", {
    description:
      "The IPv4 address of one of the runner's network interfaces: the one named, or the one that leads to a host. It opens no connection.",
    example: ['#{currentIpAddress("lo")}', "127.0.0.1"],
    forms: {
      "interface: String": (name, { host }) => {
        const address = host?.interfaceAddress(name);
        if (!address) throw new ValueError(`The runner has no interface ${quoteValue(name)} with an IPv4 address.`);
        return address;
      },
      "host: String, port: int, timeout: int": (peer, _port, _timeout, { host }) => {
        const address = host?.addressTowards(peer);
        if (!address) throw new ValueError(`It is not plain which interface leads to ${quoteValue(peer)}: name one.`);
        return address;
      },
    },
  }),
];
