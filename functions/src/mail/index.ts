export { folderMailer } from "./folder.ts";
export type { Mail, Mailer } from "./mailer.ts";
export { sesMailer } from "./ses.ts";
export { smtpMailer } from "./smtp.ts";
