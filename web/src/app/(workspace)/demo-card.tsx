import { useMutation } from "@tanstack/react-query";
import { ArrowLeftRight, Landmark, type LucideIcon, Play, User } from "lucide-react";
import { api, bodyOf } from "@/api/client.ts";
import { chooseEnvironment } from "@/features/environment-choice.tsx";
import { useStartRun } from "@/features/start-run.ts";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { ErrorNotice } from "@/ui/notice.tsx";

const FIRST_MATRIX = "trade.csv";

function Party({ icon: Icon, name, kind }: { icon: LucideIcon; name: string; kind: string }) {
  return (
    <div className="flex w-24 flex-col items-center rounded-lg border bg-raised py-3">
      <Icon className="mb-1.5 size-5 text-accent" />
      <span className="font-medium">{name}</span>
      <span className="text-muted text-xs">{kind}</span>
    </div>
  );
}

export function DemoCard() {
  const startRun = useStartRun();
  const mayRun = useMay("tester");
  const demo = useMutation({
    async mutationFn() {
      const { environment, matrices } = await bodyOf(api.demo.$post());
      const matrix = matrices.find(({ name }) => name === FIRST_MATRIX);
      if (!matrix) throw new Error(`This server's demo lacks ${FIRST_MATRIX}.`);
      chooseEnvironment(environment.id);
      await startRun(matrix.id, environment.id);
    },
    meta: { showsError: true },
  });

  return (
    <section className="flex flex-col gap-4 rounded-lg border bg-panel p-6">
      <div className="flex flex-wrap items-center gap-x-10 gap-y-6">
        <div className="min-w-64 flex-1">
          <h2 className="font-semibold text-base">See a real report</h2>
          <p className="mt-1 mb-4 text-muted">
            A buyer and a seller trade on a simulated exchange, over FIX 4.4. Two cases pass, one meets a known bug, and
            one fails on purpose, so that you can see each verdict.
          </p>
          {mayRun ? (
            <Button variant="primary" icon={Play} busy={demo.isPending || demo.isSuccess} onClick={() => demo.mutate()}>
              Run the demo
            </Button>
          ) : (
            <p>Ask a tester or an admin to run it. Its report then appears under Runs.</p>
          )}
        </div>
        <div aria-hidden className="flex items-center gap-2 max-sm:hidden">
          <Party icon={User} name="buyer" kind="FIX client" />
          <ArrowLeftRight className="size-4 text-muted" />
          <Party icon={Landmark} name="venue" kind="Order book" />
          <ArrowLeftRight className="size-4 text-muted" />
          <Party icon={User} name="seller" kind="FIX client" />
        </div>
      </div>
      {demo.error && <ErrorNotice error={demo.error} />}
    </section>
  );
}
