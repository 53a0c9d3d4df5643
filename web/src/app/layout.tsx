import type { ReactNode } from "react";
import { Providers } from "@/shell/providers.tsx";
import "./globals.css";

export default function RootLayout({ children }: { children: ReactNode }) {
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <script src="/theme.js" />
      </head>
      <body className="bg-page text-ink text-sm antialiased">
        {/* A browser keeps this as raw text, so a character that HTML escapes would break hydration. */}
        <noscript>The Tarpon portal needs JavaScript.</noscript>
        <Providers>{children}</Providers>
      </body>
    </html>
  );
}
