"use client";

import NextLink from "next/link";
import type { ComponentProps } from "react";

/** A link that, to another view of the same page, asks the server nothing and so shows the view at once. */
export function Link({ href, ...rest }: Omit<ComponentProps<typeof NextLink>, "onNavigate">) {
  function stayOnPage(navigation: { preventDefault(): void }) {
    const to = typeof href === "string" ? new URL(href, location.href) : undefined;
    if (!to || to.pathname !== location.pathname || to.hash) return;
    navigation.preventDefault();
    if (to.href !== location.href) history[rest.replace ? "replaceState" : "pushState"](null, "", to);
  }
  return <NextLink href={href} prefetch={false} {...rest} onNavigate={stayOnPage} />;
}
