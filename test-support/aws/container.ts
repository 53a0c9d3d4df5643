import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { listOf, NotUnderstood, onlyKnown, REGION } from "./account.ts";

const CONTAINER = [
  ...["Name", "Image", "Essential", "Command", "Environment", "User", "ReadonlyRootFilesystem", "MountPoints"],
  ...["LinuxParameters", "StopTimeout", "LogConfiguration", "Ulimits"],
];

/** A Dockerfile that only copies files and sets defaults. */
export function readDockerfile(text) {
  const image = { files: {}, variables: {}, volumes: [], entryPoint: [], command: [] };
  const INSTRUCTIONS = {
    FROM: () => {},
    USER: () => {},
    COPY: (rest) => Object.assign(image.files, Object.fromEntries([rest.split(" ").reverse()])),
    ENV: (rest) => Object.assign(image.variables, Object.fromEntries([rest.split(/=(.*)/, 2)])),
    VOLUME: (rest) => image.volumes.push(...JSON.parse(rest)),
    ENTRYPOINT: (rest) => (image.entryPoint = JSON.parse(rest)),
    CMD: (rest) => (image.command = JSON.parse(rest)),
  };
  for (const [line, instruction, rest] of text.matchAll(/^([^#\s]+) (.*)$/gm)) {
    if (!INSTRUCTIONS[instruction]) throw new NotUnderstood(`the Dockerfile's line ${line}`);
    INSTRUCTIONS[instruction](rest);
  }
  return image;
}

/** Runs what the container would, from its image's asset, with this machine's Node and a folder for its volume. */
export function startContainer(owner, container, variables, { assembly, sandbox, folder }) {
  onlyKnown("a container", container, CONTAINER);
  const { context, dockerfile } = assembly.imageOf(container.Image);
  const image = readDockerfile(dockerfile);
  const [program, ...words] = [...image.entryPoint, ...(container.Command ?? image.command)];
  if (program !== "node") throw new NotUnderstood(`the program ${program}`);

  const env = { ...image.variables, ...variables, AWS_REGION: REGION, AWS_EXECUTION_ENV: "AWS_ECS_FARGATE" };
  const temporary = env.TMPDIR ?? "/tmp";
  // Fargate gives a volume to root unless the image declares the same path.
  const isOwnVolume = ({ ContainerPath, ReadOnly }) =>
    ContainerPath === temporary && !ReadOnly && image.volumes.includes(temporary);
  if (container.ReadonlyRootFilesystem && !listOf(container.MountPoints).some(isOwnVolume)) {
    throw new Error(`The container cannot write to ${temporary}`);
  }
  const cwd = mkdtempSync(join(folder, "task-"));
  const onDisk = (word) => (word.startsWith("/") ? join(context, image.files[word] ?? word) : word);
  return sandbox.start(owner, words.map(onDisk), { cwd, env: { ...env, TMPDIR: cwd, TARPON_STALL_MS: "0" } });
}
