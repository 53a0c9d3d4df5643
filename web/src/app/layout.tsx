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
        <noscript>Tarpon's portal needs JavaScript.</noscript>
        <Providers>{children}</Providers>
      </body>
    </html>
  );
}
