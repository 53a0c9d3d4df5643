"use client";

import { useRouter } from "next/navigation";
import { useEffect } from "react";
import { paths } from "@/shell/paths.ts";
import { LoadingState } from "@/ui/states.tsx";

export default function ConfigurationPage() {
  const router = useRouter();
  useEffect(() => router.replace(paths.configuration()), [router]);
  return <LoadingState what="the settings" />;
}
