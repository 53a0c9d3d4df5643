"use client";

import { useQuery } from "@tanstack/react-query";
import { useViewState } from "@/shell/view-state.ts";
import { Page } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { openedQuery } from "../queries.ts";
import { DictionaryEditor } from "./dictionary-editor.tsx";

export default function DictionaryPage() {
  const view = useViewState();
  const address = { id: view.get("id"), builtIn: view.get("builtIn"), version: view.get("version") };
  const opened = useQuery(openedQuery(address));
  if (opened.data) return <DictionaryEditor key={JSON.stringify(address)} opened={opened.data} />;
  return (
    <Page title={address.builtIn ?? "Dictionary"}>
      <Loaded query={opened} what="the dictionary">
        {() => null}
      </Loaded>
    </Page>
  );
}
