"use client";

import { Page } from "@/ui/page.tsx";
import { Facts, Section, Sections } from "../parts.tsx";
import { useMe } from "../queries.ts";
import { PasswordForm } from "./password-form.tsx";
import { Workspaces } from "./workspaces.tsx";

export default function AccountPage() {
  const user = useMe()?.user;
  return (
    <Page title="Your account">
      <Sections>
        <Facts
          facts={[
            ["Name", user?.name],
            ["Email", user?.email],
          ]}
        />
        <Workspaces />
        <Section title="Password" note="Changing it signs you out everywhere else. API keys go on working.">
          <PasswordForm email={user?.email ?? ""} />
        </Section>
      </Sections>
    </Page>
  );
}
