import type { BigDecimal } from "@tarpon/shared/message";

export interface Resting {
  buys: boolean;
  price: BigDecimal;
}

interface PriceLevel<Order> {
  price: BigDecimal;
  /** In order of arrival. */
  orders: Set<Order>;
}

/** One instrument's resting orders, by price and then by time. */
export class OrderBook<Order extends Resting> {
  /** The best price is last, so that trading takes from the end. */
  private readonly bids: PriceLevel<Order>[] = [];
  private readonly offers: PriceLevel<Order>[] = [];

  add(order: Order): void {
    const [levels, at] = this.locate(order);
    const level = levels[at];
    if (level?.price.compareTo(order.price) === 0) level.orders.add(order);
    else levels.splice(at, 0, { price: order.price, orders: new Set([order]) });
  }

  remove(order: Order): void {
    const [levels, at] = this.locate(order);
    const level = levels[at];
    if (level?.orders.delete(order) && !level.orders.size) levels.splice(at, 1);
  }

  /** The resting order that `incoming` trades with first. */
  matchFor({ buys, price }: Resting): Order | undefined {
    const best = (buys ? this.offers : this.bids).at(-1);
    if (!best || best.price.compareTo(price) * (buys ? 1 : -1) > 0) return undefined;
    return best.orders.values().next().value;
  }

  /** Where the order's price level is, or would be. */
  private locate({ buys, price }: Resting): [PriceLevel<Order>[], number] {
    const levels = buys ? this.bids : this.offers;
    let [low, high] = [0, levels.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const isWorse = (levels[middle] as PriceLevel<Order>).price.compareTo(price) * (buys ? 1 : -1) < 0;
      if (isWorse) low = middle + 1;
      else high = middle;
    }
    return [levels, low];
  }
}
