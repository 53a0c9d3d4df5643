"use client";

import { useQuery } from "@tanstack/react-query";
import type { Environment } from "@tarpon/shared/contracts";
import { Network } from "lucide-react";
import { environmentsQuery } from "@/api/queries.ts";
import { chooseEnvironment, EnvironmentSelect, useChosenEnvironment } from "@/features/environment-choice.tsx";
import { paths } from "@/shell/paths.ts";
import { useHasUnsavedEdits } from "@/shell/unsaved-guard.tsx";
import { useViewState } from "@/shell/view-state.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { Tabs } from "@/ui/tabs.tsx";
import { addresses, show, VIEWS } from "./addresses.ts";
import { EnvironmentActions } from "./environment-actions.tsx";
import { EnvironmentFacts } from "./environment-facts.tsx";
import { Events } from "./events.tsx";
import { ServicesView } from "./services/services-view.tsx";
import { VariableSetsView } from "./variable-sets/variable-sets-view.tsx";

export default function EnvironmentsPage() {
  const state = useViewState();
  const environments = useQuery(environmentsQuery);
  const remembered = useChosenEnvironment(environments.data);
  const wanted = state.get("id");
  const environment = wanted ? environments.data?.find(({ id }) => id === wanted) : remembered;
  // The guard sees only links, so whatever else would leave the form waits.
  const isEditing = useHasUnsavedEdits();

  function choose(id: string) {
    chooseEnvironment(id);
    show(state.get("view") === "events" ? addresses.events(id) : addresses.services(id));
  }

  return (
    <Page
      title="Environments"
      context={
        environments.data &&
        environment && (
          <>
            <EnvironmentSelect
              environments={environments.data}
              chosen={environment}
              onChoose={choose}
              disabled={isEditing}
              hideLabel
            />
            <EnvironmentFacts environment={environment} />
          </>
        )
      }
      actions={environment && <EnvironmentActions environment={environment} disabled={isEditing} />}
    >
      <Loaded query={environments} what="the environments">
        {() =>
          environment ? (
            <EnvironmentViews key={environment.id} environment={environment} />
          ) : (
            <EmptyState
              icon={Network}
              title="There is no such environment"
              action={<ButtonLink href={paths.environments()}>Show the others</ButtonLink>}
            >
              It was deleted, or it belongs to another workspace.
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}

function EnvironmentViews({ environment }: { environment: Environment }) {
  const { id, services } = environment;
  const view = useViewState().oneOf("view", VIEWS);
  const tabs = [
    { label: "Services", href: addresses.services(id), current: view === "services", note: services },
    { label: "Events", href: addresses.events(id), current: view === "events" },
    { label: "Variable sets", href: addresses.variableSets(id), current: view === "variables" },
  ];
  return (
    <>
      <Tabs label="Views of the environment" tabs={tabs} />
      {view === "services" && <ServicesView environment={environment} />}
      {view === "events" && <Events environmentId={id} />}
      {view === "variables" && <VariableSetsView environment={environment} />}
    </>
  );
}
