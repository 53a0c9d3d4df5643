import { BlockList, isIPv4 } from "node:net";
import type { NetworkInterfaceInfo } from "node:os";
import type { Host } from "@tarpon/shared/expression";

function holds({ address, cidr }: NetworkInterfaceInfo, peer: string): boolean {
  const subnet = new BlockList();
  subnet.addSubnet(address, Number(cidr?.split("/")[1] ?? 32));
  return isIPv4(peer) && subnet.check(peer);
}

/** What expressions may know of the machine's network, from its interfaces alone. */
export function hostWith(interfaces: () => NodeJS.Dict<NetworkInterfaceInfo[]>): Host {
  const addresses = () =>
    Object.entries(interfaces()).flatMap(([name, all = []]) =>
      all.filter(({ family }) => family === "IPv4").map((each) => ({ ...each, name })),
    );
  return {
    interfaceAddress: (name) => addresses().find((each) => each.name === name)?.address,
    addressTowards(peer) {
      const near = addresses().find((each) => holds(each, peer === "localhost" ? "127.0.0.1" : peer));
      const outward = addresses().filter(({ internal }) => !internal);
      return (near ?? (outward.length === 1 ? outward[0] : undefined))?.address;
    },
  };
}
