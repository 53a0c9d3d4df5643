import type { Environment, StoredDocument } from "@tarpon/shared/contracts";
import type { InputFile } from "@tarpon/shared/files";
import { readServiceFiles, type ServiceConfig } from "@tarpon/shared/services";
import { findDocumentByName } from "../documents/documents.ts";
import { importDocument } from "../documents/import.ts";
import { createEnvironment, findEnvironment } from "../environments/environments.ts";
import { saveServices } from "../environments/services.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";

const PORT_SETTINGS = ["socketAcceptPort", "socketConnectPort"];

/** Workspaces may share a machine, and each one's simulator needs a port of its own. */
function withPort(service: ServiceConfig, port: number): ServiceConfig {
  const ports = PORT_SETTINGS.filter((name) => name in service.settings).map((name) => [name, String(port)]);
  return { ...service, settings: { ...service.settings, ...Object.fromEntries(ports) } };
}

/** Adds what the workspace lacks of the demo, and overwrites nothing: a user may have edited it. */
export async function loadDemo(tenant: Tenant): Promise<{ environment: Environment; matrices: StoredDocument[] }> {
  const { demo } = tenant.platform;
  const all = await demo.files();
  const filesLike = (pattern: RegExp): InputFile[] =>
    all.filter(({ name }) => pattern.test(name)).map(({ name, bytes }) => ({ name: name.replace(/.*\//, ""), bytes }));
  const matrixFiles = filesLike(/\.(csv|xlsx?)$/);
  if (matrixFiles.length === 0) throw new ApiError("not_found", "This installation has no demo.");

  const { id, services: present } = await createEnvironment(tenant, "demo", { reuse: true });
  if (present === 0) {
    const { services, problems } = readServiceFiles(filesLike(/^services\/.*\.xml$/));
    const port = await demo.choosePort();
    const moved = services.map((service) => withPort(service, port));
    await saveServices(tenant, id, moved, { problemsOfFiles: problems });
  }
  const matrices: StoredDocument[] = [];
  for (const file of matrixFiles) {
    matrices.push(
      (await findDocumentByName(tenant, "matrix", file.name)) ?? (await importDocument(tenant, "matrix", file)),
    );
  }
  return { environment: await tenant.transaction((tx) => findEnvironment(tx, id)), matrices };
}
