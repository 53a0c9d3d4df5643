"use client";

import { signInSchema } from "@tarpon/shared/contracts";
import type { z } from "zod";
import { api } from "@/api/client.ts";
import { destinationOf, paths } from "@/shell/paths.ts";
import { Button } from "@/ui/button.tsx";
import { TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { Link } from "@/ui/link.tsx";
import { AccountCard } from "../account-card.tsx";

async function signIn(json: z.output<typeof signInSchema>) {
  await api.auth["sign-in"].$post({ json });
  location.replace(destinationOf(new URLSearchParams(location.search).get("next"), location.origin));
}

export default function SignInPage() {
  return (
    <AccountCard
      title="Sign in"
      alternative={
        <>
          New here?{" "}
          <Link className="link" href={paths.signUp()}>
            Create an account
          </Link>
        </>
      }
    >
      <Form
        schema={signInSchema}
        onSubmit={signIn}
        footer={(busy) => (
          <Button type="submit" variant="primary" busy={busy}>
            Sign in
          </Button>
        )}
      >
        <TextField name="email" label="Email" inputMode="email" autoComplete="username" autoFocus />
        <TextField
          name="password"
          label="Password"
          type="password"
          autoComplete="current-password"
          hint={
            <Link className="link" href={paths.forgotPassword()}>
              Forgot it?
            </Link>
          }
        />
      </Form>
    </AccountCard>
  );
}
