import type { Service } from "@tarpon/shared/contracts";
import type { ReactNode } from "react";
import { PanelSection } from "@/ui/page.tsx";

function Setting({ name, children }: { name: string; children: ReactNode }) {
  return (
    <li className="wrap-anywhere grid grid-cols-2 gap-3 px-3 py-1.5">
      <span className="text-muted">{name}</span>
      <span className="font-mono text-xs/5">{children}</span>
    </li>
  );
}

function Settings({ title, values }: { title: string; values: [name: string, value: ReactNode][] }) {
  if (values.length === 0) return null;
  return (
    <PanelSection title={title}>
      {values
        .toSorted(([a], [b]) => a.localeCompare(b))
        .map(([name, value]) => (
          <Setting key={name} name={name}>
            {value}
          </Setting>
        ))}
    </PanelSection>
  );
}

export function ServiceSettings({ service: { settings, secrets, variables } }: { service: Service }) {
  const { comment, ...rest } = settings;
  return (
    <>
      {comment && <p className="wrap-anywhere">{comment}</p>}
      <Settings title="Settings" values={Object.entries(rest)} />
      <Settings title="Secrets, which are never shown" values={secrets.map((name) => [name, "••••••••"])} />
      <Settings title="Taken from variables" values={Object.entries(variables)} />
      <p className="text-muted">The other settings have their defaults. To change one, import the file again.</p>
    </>
  );
}
