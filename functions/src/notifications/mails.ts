import type { DeliveryQuery, MailSettings, Page, SentMail, WholeMail } from "@tarpon/shared/contracts";
import { and, desc, eq, exists, inArray, lt, type SQL } from "drizzle-orm";
import { readWorkspace } from "../accounts/workspaces.ts";
import { only, type Sql } from "../db/database.ts";
import { deliveries, mails } from "../db/schema/index.ts";
import { found } from "../http/errors.ts";
import { BY_POSITION, readCursor, toBoundedPage } from "../http/paging.ts";
import { oneLine } from "../mail/mailer.ts";
import type { Platform, Tenant } from "../platform/platform.ts";
import { keptForRequest, presentDelivery } from "./deliveries.ts";
import { htmlOf, textOf } from "./letter.ts";
import { linksAt } from "./links.ts";
import type { Story } from "./wording.ts";

interface NewMail {
  story: Story;
  settings: MailSettings;
  recipients: string[];
  purpose: (typeof mails.$inferSelect)["purpose"];
}

/** Each recipient gets a copy of their own, so that one bad address costs no one else the mail. */
export async function queueMail(tx: Sql, platform: Platform, { story, settings, recipients, purpose }: NewMail) {
  const { name } = await readWorkspace(tx);
  const footer = `Sent by the Tarpon workspace ${name}. Its admins choose who gets this, at ${linksAt(platform.origin).settings}`;
  const letter = { ...story, prefix: settings.prefix, postfix: settings.postfix, footer };
  const subject = oneLine([settings.subject, story.headline].filter(Boolean).join(": "));
  const body = { format: 1, text: textOf(letter), html: htmlOf(letter) } as const;
  const { id } = only(await tx.insert(mails).values({ purpose, subject, body }).returning({ id: mails.id }));
  const copies = await tx
    .insert(deliveries)
    .values(
      recipients.map((recipient) => ({ mailId: id, recipient, ...(purpose === "test" && keptForRequest(platform)) })),
    )
    .returning({ id: deliveries.id });
  return { id, deliveryIds: copies.map((copy) => copy.id) };
}

async function selectMails(tx: Sql, which: SQL | undefined, most: number) {
  const { id, position, subject, createdAt } = mails;
  const rows = await tx
    .select({ id, position, subject, createdAt })
    .from(mails)
    .where(which)
    .orderBy(desc(position))
    .limit(most);
  const ids = rows.map((row) => row.id);
  const copies = await tx.select().from(deliveries).where(inArray(deliveries.mailId, ids)).orderBy(deliveries.position);
  return rows.map(({ position, createdAt, ...row }) => {
    const own = copies.filter(({ mailId }) => mailId === row.id);
    const presented = own.map((copy) => ({ ...presentDelivery(copy), recipient: copy.recipient ?? "" }));
    return { position, mail: { ...row, createdAt: createdAt.toISOString(), deliveries: presented } };
  });
}

export async function listMails(tenant: Tenant, query: DeliveryQuery): Promise<Page<SentMail>> {
  const after = readCursor(query.cursor, BY_POSITION);
  const rows = await tenant.transaction((tx) => {
    const inState =
      query.state &&
      exists(
        tx
          .select()
          .from(deliveries)
          .where(and(eq(deliveries.mailId, mails.id), eq(deliveries.state, query.state))),
      );
    return selectMails(tx, and(after === undefined ? undefined : lt(mails.position, after), inState), query.limit + 1);
  });
  const { items, nextCursor } = toBoundedPage(rows, query, ({ position }) => position);
  return { items: items.map(({ mail }) => mail), nextCursor };
}

export const findMail = (tenant: Tenant, id: string): Promise<WholeMail> =>
  tenant.transaction(async (tx) => {
    const { body } = found((await tx.select({ body: mails.body }).from(mails).where(eq(mails.id, id)))[0], "mail");
    const { mail } = found((await selectMails(tx, eq(mails.id, id), 1))[0], "mail");
    return { ...mail, text: body.text, html: body.html };
  });
