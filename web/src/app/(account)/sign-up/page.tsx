"use client";

import { MIN_PASSWORD_LENGTH, signUpSchema } from "@tarpon/shared/contracts";
import type { z } from "zod";
import { api } from "@/api/client.ts";
import { paths } from "@/shell/paths.ts";
import { Button } from "@/ui/button.tsx";
import { TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { Link } from "@/ui/link.tsx";
import { AccountCard } from "../account-card.tsx";

async function signUp(json: z.output<typeof signUpSchema>) {
  await api.auth["sign-up"].$post({ json });
  location.replace(paths.welcome());
}

export default function SignUpPage() {
  return (
    <AccountCard
      title="Create an account"
      alternative={
        <>
          Already have an account?{" "}
          <Link className="link" href={paths.signIn()}>
            Sign in
          </Link>
        </>
      }
    >
      <Form
        schema={signUpSchema}
        onSubmit={signUp}
        footer={(busy) => (
          <Button type="submit" variant="primary" busy={busy}>
            Create account
          </Button>
        )}
      >
        <TextField name="name" label="Your name" autoComplete="name" autoFocus />
        <TextField name="email" label="Email" inputMode="email" autoComplete="username" />
        <TextField
          name="password"
          label="Password"
          type="password"
          autoComplete="new-password"
          hint={`At least ${MIN_PASSWORD_LENGTH} characters.`}
        />
        <TextField
          name="workspace"
          label="Workspace"
          autoComplete="organization"
          hint="Optional. Your team's or your firm's name."
        />
      </Form>
    </AccountCard>
  );
}
