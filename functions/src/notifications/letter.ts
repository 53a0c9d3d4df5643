import type { Verdict } from "@tarpon/shared/report";
import { html } from "hono/html";

export interface LetterTable {
  title: string;
  columns: string[];
  rows: { cells: (string | number)[]; verdict?: Verdict }[];
  note?: string;
}

/** What a mail says, apart from how it looks. Every string in it is plain text. */
export interface Letter {
  prefix: string;
  headline: string;
  verdict?: Verdict;
  paragraphs: string[];
  link?: { label: string; url: string };
  tables: LetterTable[];
  postfix: string;
  footer: string;
}

const COLOURS: Record<Verdict, string> = { PASSED: "#166534", CONDITIONALLY_PASSED: "#92400e", FAILED: "#b91c1c" };
const [INK, MUTED] = ["#111827", "#4b5563"];

/** Without what SMTP or a terminal would choke on. */
const printable = (text: string) => text.replace(/\r\n?/g, "\n").replace(/[^\P{Cc}\n\t]|\p{Cs}/gu, "\uFFFD");

function tableText({ title, columns, rows, note }: LetterTable): string {
  const lines = [columns, ...rows.map(({ cells }) => cells)].map((cells) => cells.join(" | ").replace(/\s+/g, " "));
  return [title, ...lines, ...(note ? [note] : [])].join("\n");
}

export function textOf({ prefix, headline, paragraphs, link, tables, postfix, footer }: Letter): string {
  const linked = link && `${link.label}: ${link.url}`;
  const parts = [prefix, headline, ...paragraphs, linked, ...tables.map(tableText), postfix, `-- \n${footer}`];
  return printable(parts.filter(Boolean).join("\n\n"));
}

// Styles are inline, as many mail readers drop a style sheet. `html` escapes whatever is put into it.

const paragraph = (text: string, style = "") =>
  text && html`<p style="margin:0 0 12px;white-space:pre-wrap;${style}">${text}</p>`;

function tableHtml({ title, columns, rows, note }: LetterTable) {
  const isCount = (column: number) => typeof rows[0]?.cells[column] === "number";
  const align = (column: number) => (isCount(column) ? "right" : "left");
  const head = columns.map((name, column) => html`<th align="${align(column)}">${name}</th>`);
  const body = rows.map(({ cells, verdict }) => {
    const colour = verdict === "FAILED" ? COLOURS.FAILED : INK;
    const shown = cells.map((cell, column) => html`<td align="${align(column)}">${cell}</td>`);
    return html`<tr valign="top" style="border-top:1px solid #e5e7eb;color:${colour}">${shown}</tr>\n`;
  });
  return html`<h2 style="margin:20px 0 6px;font-size:15px">${title}</h2>
<table cellpadding="6" cellspacing="0" width="100%" style="margin-bottom:12px;border-collapse:collapse;font-size:13px">
<tr style="background:#f3f4f6;color:${MUTED}">${head}</tr>
${body}</table>
${paragraph(note ?? "", `color:${MUTED}`)}`;
}

export function htmlOf({ prefix, headline, verdict, paragraphs, link, tables, postfix, footer }: Letter): string {
  const page = html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>${headline}</title></head>
<body style="margin:0;padding:16px;background:#fff;color:${INK};font:14px/1.45 system-ui,'Segoe UI',Arial,sans-serif">
<div style="max-width:860px;overflow-wrap:break-word">
${paragraph(prefix)}
<h1 style="margin:0 0 8px;font-size:19px;color:${verdict ? COLOURS[verdict] : INK}">${headline}</h1>
${paragraphs.map((text) => paragraph(text))}
${link && html`<p style="margin:0 0 12px"><a href="${link.url}" target="_blank" style="color:#1d4ed8">${link.label}</a></p>`}
${tables.map(tableHtml)}
${paragraph(postfix)}
${paragraph(footer, `margin-top:24px;color:${MUTED};font-size:12px`)}
</div></body></html>`;
  return printable(String(page));
}
