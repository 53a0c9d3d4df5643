"use client";

import { forgotPasswordSchema, RESET_LINK_MINUTES } from "@tarpon/shared/contracts";
import { useState } from "react";
import { api } from "@/api/client.ts";
import { paths } from "@/shell/paths.ts";
import { Button } from "@/ui/button.tsx";
import { TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { AccountCard } from "../account-card.tsx";

export default function ForgotPasswordPage() {
  const [askedFor, setAskedFor] = useState<string>();

  async function ask(json: { email: string }) {
    await api.auth["forgot-password"].$post({ json });
    setAskedFor(json.email);
  }

  return (
    <AccountCard
      title="Reset your password"
      alternative={
        <Link className="link" href={paths.signIn()}>
          Back to sign in
        </Link>
      }
    >
      {askedFor ? (
        <div className="flex flex-col gap-4">
          <Notice tone="good">
            If {askedFor} has an account, a link is on its way. It works for {RESET_LINK_MINUTES} minutes.
          </Notice>
          <p className="text-muted text-xs">
            With no mail server set up, Tarpon says in its terminal where the link is.
          </p>
        </div>
      ) : (
        <Form
          schema={forgotPasswordSchema}
          onSubmit={ask}
          footer={(busy) => (
            <Button type="submit" variant="primary" busy={busy}>
              Mail me a link
            </Button>
          )}
        >
          <TextField name="email" label="Email" inputMode="email" autoComplete="username" autoFocus />
        </Form>
      )}
    </AccountCard>
  );
}
