export const CAPTURE_FILE = "traffic.pcap";
export const CAPTURE_CONTENT_TYPE = "application/vnd.tcpdump.pcap";
export const MAX_CAPTURE_BYTES = 256 * 1024 * 1024;

/** A runner stores a capture beside the report's parts, numbered from 1. Joined, they are the file. */
export const capturePartName = (number: number) => `capture-${number}.bin`;
export const isCapturePart = (name: string) => /^capture-\d+\.bin$/.test(name);
