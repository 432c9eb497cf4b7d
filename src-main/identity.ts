/** The installer's `appId`. Windows joins the window to its shortcut and its recent files only if the two are equal. */
export const APP_ID = 'org.firstmover.app';
