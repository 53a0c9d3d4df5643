import { Download, LibraryBig } from "lucide-react";
import { request } from "@/api/client.ts";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { download } from "@/ui/download.ts";
import { EmptyState } from "@/ui/states.tsx";
import { useLibraryUpload } from "./upload/library-upload.tsx";
import { pickedOf } from "./upload/picking.ts";

async function fetchExample() {
  const response = await request(paths.exampleLibrary());
  return pickedOf([new File([await response.blob()], "example.zip")]);
}

export function NoLibraries() {
  const mayEdit = useMay("tester");
  const { offer, isReading, dialog } = useLibraryUpload();
  const actions = (
    <>
      <Button busy={isReading} onClick={() => offer(fetchExample())}>
        Add the example
      </Button>
      <Button variant="quiet" icon={Download} onClick={() => download(paths.exampleLibrary())}>
        Download it
      </Button>
      {dialog}
    </>
  );
  return (
    <EmptyState icon={LibraryBig} title="No libraries yet" action={mayEdit && actions}>
      A library is a CSV that lists test scripts, their services and the executors that run them unattended.
      {mayEdit &&
        " Drop its folder on this page, or the CSV with its zip, or one zip that holds both. The example runs three scripts against a simulated venue."}
    </EmptyState>
  );
}
