// Examples run against a loopback service named `loop`, with the FIX_4_4 dictionary: what it sends, it receives.

export const onLoop = (action: string, cells: Record<string, string> = {}) => ({
  "#action": action,
  "#service_name": "loop",
  ...cells,
});

export const order = (action: string, cells: Record<string, string> = {}) =>
  onLoop(action, { "#message_type": "NewOrderSingle", ...cells });

export const sendOrder = order("send", { "#reference": "o", ClOrdID: "A1", Side: "BUY" });

export const check = (condition: string) => ({ "#action": "CheckMessage", Check: condition });
