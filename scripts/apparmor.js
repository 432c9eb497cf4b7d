// @ts-check
import { readFileSync } from 'node:fs';

const RESTRICTION = '/proc/sys/kernel/apparmor_restrict_unprivileged_userns';

/** Since 24.04 Ubuntu denies user namespaces, which Chromium's sandbox needs, to a program without an AppArmor profile. */
export function isSandboxRestricted() {
  try {
    return readFileSync(RESTRICTION, 'utf8').trim() === '1';
  } catch {
    return false;
  }
}

/**
 * @param {string} electron The executable's real path.
 * @returns {string} How to lift the restriction for that one program.
 */
export function appArmorRemedy(electron) {
  // AppArmor reads these characters in a path as a pattern.
  const path = electron.replace(/[\\"*?[\]{}^]/g, '\\$&');
  return `The likely cause is AppArmor, which on Ubuntu 24.04 and later denies Electron the user namespaces that its sandbox
needs. To allow them for this copy of Electron, run this once and start again:

sudo tee /etc/apparmor.d/firstmover-electron <<'END'
abi <abi/4.0>,
profile firstmover-electron "${path}" flags=(unconfined) {
  userns,
}
END
sudo apparmor_parser --replace /etc/apparmor.d/firstmover-electron

Or start without the sandbox: npm start -- --no-sandbox`;
}
