import * as vscode from 'vscode';
import { shorten } from '../../../core/text/shorten';

/**
 * The manifest gives our own language to whatever stands in this folder, however its name ends. It is coloured like
 * Markdown, but a `command:` link in it cannot be followed.
 */
const FOLDER = '/Retrace memory';
const NAME_CHARACTERS = 80;

export function documentUri(scheme: string, title: string, query: string): vscode.Uri {
  return vscode.Uri.from({
    scheme,
    path: `${FOLDER}/${shorten(title.replace(/[/\\]/g, ' '), NAME_CHARACTERS)}`,
    query,
  });
}
