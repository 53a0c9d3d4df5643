"use client";

import { ErrorState } from "@/ui/states.tsx";

export default function PageError({ error }: { error: Error }) {
  return (
    <main className="flex h-dvh flex-col">
      <ErrorState title="This page ran into a fault" error={error} retry={() => location.reload()} />
    </main>
  );
}
