"use client";

import { useQuery } from "@tanstack/react-query";
import { Page } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Help } from "./help.tsx";
import { topicsQuery } from "./queries.ts";

export default function HelpPage() {
  const topics = useQuery(topicsQuery);
  if (topics.data) return <Help topics={topics.data} />;
  return (
    <Page title="Help">
      <Loaded query={topics} what="the reference">
        {() => null}
      </Loaded>
    </Page>
  );
}
