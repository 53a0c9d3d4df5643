// A matrix's shape is a flow of orders and a style of filter. Training and test share neither.
import type { Random } from "../../test-support/seeded.ts";
import { BUY, type Script, SELL } from "./script.ts";

export type Flow = (script: Script, random: Random) => void;

export interface Style {
  /** Those that an answer has are checked. OrderID is read from the order's first row, which has ClOrdID instead. */
  checked: string[];
  /** Acknowledgements get no row, unless the flow must wait for one. */
  skipsAcks?: boolean;
  /** The rows share a moving checkpoint. */
  isOrdered?: boolean;
}

export interface Shapes {
  flows: Record<string, Flow>;
  styles: Record<string, Style>;
}

const lots = (random: Random) => random.int(1, 5) * 100;

export const TRAINING: Shapes = {
  flows: {
    cross(script, random) {
      const [quantity, price] = [lots(random), random.int(10, 99)];
      script.place("east", BUY, quantity, price);
      script.receive();
      script.place("west", SELL, random.pick([quantity, quantity / 2]), price);
    },
    ladder(script, random) {
      const quantity = lots(random);
      for (let rung = random.int(2, 5); rung > 0; rung--) script.place("east", BUY, quantity, 50 + rung);
    },
    slices(script, random) {
      script.place("east", SELL, 600, 20);
      script.receive();
      for (let slice = random.int(2, 3); slice > 0; slice--) script.place("west", BUY, random.pick([100, 200]), 20);
    },
    cancel(script, random) {
      const order = script.place("east", BUY, lots(random), 30);
      script.place("east", BUY, lots(random), 29);
      script.receive();
      script.cancel(order);
    },
  },
  styles: {
    byClientId: { checked: ["ClOrdID", "ExecType", "OrdStatus", "LeavesQty", "LastQty", "LastPx"] },
    byVenueId: { checked: ["OrderID", "OrdStatus", "CumQty", "Price"] },
    withoutIds: { checked: ["Symbol", "Side", "OrderQty", "Price", "OrdStatus", "CumQty"], skipsAcks: true },
    inOrder: { checked: ["ClOrdID", "OrdStatus", "CumQty", "OrderQty"], isOrdered: true },
  },
};

export const TEST: Shapes = {
  flows: {
    sweep(script, random) {
      const levels = random.int(2, 4);
      for (let level = 0; level < levels; level++) script.place("west", SELL, 100, 70 + level);
      script.receive();
      script.place("east", BUY, levels * 100 - random.pick([0, 50]), 70 + levels);
    },
    fillThenCancel(script, random) {
      const order = script.place("east", BUY, 400, 15);
      script.receive();
      script.place("west", SELL, random.pick([100, 300, 400]), 14);
      script.receive();
      script.cancel(order);
    },
    basket(script, random) {
      const orders = [..."ABC"].map((each) => script.place("west", random.pick([BUY, SELL]), lots(random), 40, each));
      for (const order of random.shuffled(orders).slice(1)) script.cancel(order);
    },
    selfTrade(script, random) {
      const quantity = lots(random);
      script.place("east", BUY, quantity, 25);
      script.place("east", BUY, quantity, 25);
      script.place("east", SELL, quantity * 1.5, 25);
    },
  },
  styles: {
    everyField: {
      checked:
        "ClOrdID OrigClOrdID Symbol Side OrderQty Price ExecType OrdStatus LeavesQty CumQty LastQty LastPx CxlRejReason".split(
          " ",
        ),
    },
    terse: { checked: ["ClOrdID", "ExecType", "LeavesQty"], skipsAcks: true },
    byTerms: { checked: ["Symbol", "Price", "ExecType", "LeavesQty", "LastQty", "CxlRejReason"] },
    bothIdsInOrder: { checked: ["ClOrdID", "OrderID", "ExecType", "LastPx", "LeavesQty"], isOrdered: true },
  },
};
