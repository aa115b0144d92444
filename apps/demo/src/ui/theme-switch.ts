/** The page follows the system's theme until the button is pressed. */
export function startThemeSwitch(): void {
  const toggle = document.getElementById('theme')!;
  const system = matchMedia('(prefers-color-scheme: dark)');
  const { dataset } = document.documentElement;
  const isDark = (): boolean => (dataset.theme ? dataset.theme === 'dark' : system.matches);
  const announce = (): void => void (toggle.ariaPressed = String(isDark()));

  toggle.addEventListener('click', () => {
    dataset.theme = isDark() ? 'light' : 'dark';
    announce();
  });
  system.addEventListener('change', announce);
  announce();
}
