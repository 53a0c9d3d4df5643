import type { UseQueryResult } from "@tanstack/react-query";
import { CircleAlert, LoaderCircle, type LucideIcon, RotateCw } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "./button.tsx";

const CENTRED = "flex flex-1 flex-col items-center justify-center px-6 py-12 text-center";

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
  action?: ReactNode;
}

export function EmptyState({ icon: Icon, title, children, action }: EmptyProps) {
  return (
    <div className={CENTRED}>
      <Icon className="mb-3 size-10 rounded-lg border bg-panel p-2.5 text-muted" />
      <h2 className="font-semibold text-base">{title}</h2>
      {children && <p className="wrap-anywhere mt-1 max-w-md text-balance text-muted">{children}</p>}
      {action && <div className="mt-4 flex gap-2">{action}</div>}
    </div>
  );
}

export function ErrorState({ title, error, retry }: { title: string; error: Error; retry(): void }) {
  const again = (
    <Button icon={RotateCw} onClick={retry}>
      Try again
    </Button>
  );
  return (
    <div role="alert" className="flex flex-1">
      <EmptyState icon={CircleAlert} title={title} action={again}>
        {error.message}
      </EmptyState>
    </div>
  );
}

/** Fades in late, so that a quick answer shows no flicker. */
export function LoadingState({ what }: { what: string }) {
  return (
    <div role="status" className={`${CENTRED} text-muted transition-opacity delay-300 starting:opacity-0`}>
      <LoaderCircle className="size-5 motion-safe:animate-spin" />
      <span className="sr-only">Loading {what}</span>
    </div>
  );
}

interface LoadedProps<Data> {
  query: Pick<UseQueryResult<Data>, "data" | "error"> & { refetch(): unknown };
  /** Such as "the runs". */
  what: string;
  children(data: Data): ReactNode;
}

/** A query's loading and error states. Data that has once arrived stays up while a refresh fails. */
export function Loaded<Data>({ query, what, children }: LoadedProps<Data>) {
  if (query.data !== undefined) return children(query.data);
  if (query.error)
    return <ErrorState title={`Could not load ${what}`} error={query.error} retry={() => query.refetch()} />;
  return <LoadingState what={what} />;
}
