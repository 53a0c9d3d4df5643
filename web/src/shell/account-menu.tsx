import { useMutation, useQuery } from "@tanstack/react-query";
import type { Me } from "@tarpon/shared/contracts";
import { Building2, ChevronDown, LogOut, Monitor, Moon, Sun } from "lucide-react";
import { api } from "@/api/client.ts";
import { workspacesQuery } from "@/api/queries.ts";
import { Button } from "@/ui/button.tsx";
import { Menu, MenuChoice, MenuItem, MenuSeparator } from "@/ui/menu.tsx";
import { paths } from "./paths.ts";
import { setPreference, usePreference } from "./preference.ts";

const THEMES = [
  { value: "system", label: "System theme", icon: Monitor },
  { value: "light", label: "Light", icon: Sun },
  { value: "dark", label: "Dark", icon: Moon },
];

function chooseTheme(theme: string) {
  document.documentElement.dataset.theme = theme;
  setPreference("theme", theme);
}

export function AccountMenu({ me }: { me: Me }) {
  const theme = usePreference("theme") ?? "system";
  const signOut = useMutation({
    mutationFn: () => api.auth["sign-out"].$post(),
    // A full load, so that nothing of this workspace stays in memory for the next person.
    onSuccess: () => location.assign(paths.signIn()),
  });
  const workspaces = (useQuery(workspacesQuery).data ?? []).map(({ id, name }) => ({
    value: id,
    label: name,
    icon: Building2,
  }));
  // The layout follows the session to its new workspace.
  const switchTo = useMutation({
    mutationFn: (workspaceId: string) => api.auth.session.$put({ json: { workspaceId } }),
  });
  const trigger = (
    <Button variant="quiet" aria-label={`Account, ${me.workspace.name}`}>
      <span className="max-w-48 truncate">{me.workspace.name}</span>
      <ChevronDown className="size-3.5" />
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <div className="px-2 py-1.5">
        <p className="truncate font-medium">{me.user?.name}</p>
        <p className="truncate text-muted text-xs">{me.user?.email}</p>
      </div>
      <MenuSeparator />
      {workspaces.length > 1 && (
        <>
          <MenuChoice label="Workspace" value={me.workspace.id} choices={workspaces} onChange={switchTo.mutate} />
          <MenuSeparator />
        </>
      )}
      <MenuChoice label="Theme" value={theme} choices={THEMES} onChange={chooseTheme} />
      <MenuSeparator />
      <MenuItem icon={LogOut} onClick={() => signOut.mutate()}>
        Sign out
      </MenuItem>
    </Menu>
  );
}
