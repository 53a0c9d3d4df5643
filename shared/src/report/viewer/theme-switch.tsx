import { Icon } from "./icons.tsx";

function switchTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

export const ThemeSwitch = () => (
  <button type="button" className="tool" title="Light or dark" aria-label="Light or dark" onClick={switchTheme}>
    <Icon name="theme" />
  </button>
);
