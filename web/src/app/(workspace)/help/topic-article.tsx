import { gridOf, type Topic } from "@tarpon/shared/help";
import type { SettingDescription } from "@tarpon/shared/services";
import clsx from "clsx";
import { copyText } from "@/ui/copyable.tsx";
import {
  ArticleHeading,
  ArticleSection,
  CellGrid,
  CODE,
  CopyButton,
  copyCells,
  EntryLink,
  Prose,
  Terms,
} from "./article.tsx";

const termOf = ({ name, description, default: fallback, choices, secret }: SettingDescription) => ({
  name,
  note: fallback && `Default: ${fallback}`,
  meaning: (
    <Prose>
      {[description, choices && `One of \`${choices.join("`, `")}\`.`, secret && "Kept secret."]
        .filter(Boolean)
        .join(" ")}
    </Prose>
  ),
});

function Settings({ title, settings }: { title: string; settings: SettingDescription[] }) {
  if (settings.length === 0) return null;
  return (
    <ArticleSection title={title}>
      <Terms terms={settings.map(termOf)} />
    </ArticleSection>
  );
}

function Example({ rows }: { rows: NonNullable<Topic["example"]> }) {
  const cells = gridOf(rows);
  const services = new Set(rows.map((row) => row["#service_name"]));
  const notes = [
    services.has("loop") && "`loop` is a loopback service on `FIX_4_4`: it receives what it sends.",
    services.has("gateway") && "These rows define the service from a matrix. An environment takes the same settings.",
    (services.has("client") || services.has("server")) && "`client` is logged on to `server`, a simulated venue.",
  ];
  const copy = <CopyButton onClick={() => copyCells("example", cells)}>Copy for a spreadsheet</CopyButton>;
  return (
    <ArticleSection title="Example" tools={copy}>
      <CellGrid label="Example" cells={cells} />
      <p className="text-muted text-xs/5">
        <Prose>{notes.filter(Boolean).join(" ")}</Prose>
      </p>
    </ArticleSection>
  );
}

function Call({ cell, result, at }: NonNullable<Topic["call"]>) {
  const copy = <CopyButton onClick={() => copyText("cell", cell)}>Copy the cell</CopyButton>;
  return (
    <ArticleSection title="Example" tools={copy}>
      <CellGrid
        label="Example"
        cells={[
          ["Cell", "Gives"],
          [cell, result || "(empty text)"],
        ]}
      />
      <p className="text-muted text-xs/5">Examples take the time to be {at} UTC.</p>
    </ArticleSection>
  );
}

export function TopicArticle({ topic }: { topic: Topic }) {
  const { kind, name, group, description, facts = [], columns = [], settings = [], example, call } = topic;
  return (
    <>
      <ArticleHeading kind={kind} name={name} notes={[group]} />
      <p className="max-w-3xl">
        <Prose>{description}</Prose>
      </p>
      {facts.map(({ title, items }) => (
        <ArticleSection key={title} title={title}>
          <ul className={clsx("flex max-w-4xl flex-wrap gap-x-3 gap-y-1.5", kind === "function" && "flex-col")}>
            {items.map(({ text, topic: id }) => (
              <li key={text}>{id ? <EntryLink id={id}>{text}</EntryLink> : <code className={CODE}>{text}</code>}</li>
            ))}
          </ul>
        </ArticleSection>
      ))}
      {columns.length > 0 && (
        <ArticleSection title="Its own columns">
          <Terms
            terms={columns.map((column) => ({
              name: column.name,
              note: column.required && "Required",
              meaning: <Prose>{column.description}</Prose>,
            }))}
          />
        </ArticleSection>
      )}
      {example && <Example rows={example} />}
      {call && <Call {...call} />}
      <Settings title="Required settings" settings={settings.filter(({ required }) => required)} />
      <Settings title="Optional settings" settings={settings.filter(({ required }) => !required)} />
    </>
  );
}
