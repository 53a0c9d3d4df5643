"use client";

import { MIN_PASSWORD_LENGTH, resetPasswordSchema } from "@tarpon/shared/contracts";
import { useState } from "react";
import { api } from "@/api/client.ts";
import { paths } from "@/shell/paths.ts";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { AccountCard } from "../account-card.tsx";
import { CutLink, useLinkToken } from "../link-token.tsx";

const formSchema = resetPasswordSchema.pick({ newPassword: true });

function ResetForm({ token }: { token: string }) {
  const [isDone, setDone] = useState(false);

  async function reset({ newPassword }: { newPassword: string }) {
    await api.auth["reset-password"].$post({ json: { token, newPassword } });
    setDone(true);
  }

  if (isDone) {
    return (
      <div className="flex flex-col gap-4">
        <Notice tone="good">Your password is changed, and you are signed out everywhere.</Notice>
        <ButtonLink variant="primary" href={paths.signIn()}>
          Sign in
        </ButtonLink>
      </div>
    );
  }
  return (
    <Form
      schema={formSchema}
      onSubmit={reset}
      footer={(busy) => (
        <Button type="submit" variant="primary" busy={busy}>
          Change password
        </Button>
      )}
    >
      <TextField
        name="newPassword"
        label="New password"
        type="password"
        autoComplete="new-password"
        hint={`At least ${MIN_PASSWORD_LENGTH} characters.`}
        autoFocus
      />
    </Form>
  );
}

export default function ResetPasswordPage() {
  const token = useLinkToken();
  return (
    <AccountCard
      title="Choose a new password"
      alternative={
        <Link className="link" href={paths.forgotPassword()}>
          Ask for a new link
        </Link>
      }
    >
      {token === "" && <CutLink />}
      {token && <ResetForm key={token} token={token} />}
    </AccountCard>
  );
}
