import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { type Environment, LOG_LEVELS, type LogLevel, type Service } from "@tarpon/shared/contracts";
import { api } from "@/api/client.ts";
import { environmentsQuery, servicesQuery } from "@/api/queries.ts";
import { EnvironmentSelect, useChosenEnvironment } from "@/features/environment-choice.tsx";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Select } from "@/ui/fields.tsx";
import { Link } from "@/ui/link.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Nothing, Section } from "../parts.tsx";
import { LEVEL_OPTIONS } from "./levels.ts";

const OPTIONS = [{ value: "", label: "As for all services" }, ...LEVEL_OPTIONS];

function ServiceLevel({ id, service: { name, logLevel } }: { id: string; service: Service }) {
  const client = useQueryClient();
  const change = useMutation({
    mutationFn: (level: LogLevel | null) =>
      api.environments[":id"].services[":name"].$patch({
        param: { id, name: encodeURIComponent(name) },
        json: { logLevel: level },
      }),
    onSuccess: () => client.invalidateQueries(servicesQuery(id)),
    scope: { id: `log level of ${name}` },
  });
  return (
    <li className="grid items-center gap-x-6 px-3 py-1.5 sm:grid-cols-[1fr_17rem]">
      <span className="truncate">
        <Link className="link" href={paths.environments(id, name)}>
          {name}
        </Link>
      </span>
      <Select
        aria-label={`Level of ${name}`}
        className="[&_:disabled]:bg-panel"
        options={OPTIONS}
        disabled={!useMay("tester")}
        value={(change.isPending ? change.variables : logLevel) ?? ""}
        onChange={({ target }) => change.mutate(LOG_LEVELS.find((level) => level === target.value) ?? null)}
      />
    </li>
  );
}

function Services({ environment: { id, name } }: { environment: Environment }) {
  return (
    <Loaded query={useQuery(servicesQuery(id))} what="the services">
      {(services) =>
        services.length > 0 ? (
          <ul className="divide-y rounded-md border">
            {services.map((service) => (
              <ServiceLevel key={service.name} id={id} service={service} />
            ))}
          </ul>
        ) : (
          <Nothing>There are no services in {name}.</Nothing>
        )
      }
    </Loaded>
  );
}

export function ServiceLevels() {
  const environments = useQuery(environmentsQuery);
  const chosen = useChosenEnvironment(environments.data);
  return (
    <Section
      title="Single services"
      note="A tester may change these. A change is saved at once."
      action={environments.data && chosen && <EnvironmentSelect environments={environments.data} chosen={chosen} />}
    >
      <Loaded query={environments} what="the environments">
        {() => chosen && <Services key={chosen.id} environment={chosen} />}
      </Loaded>
    </Section>
  );
}
