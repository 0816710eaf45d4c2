import * as vscode from 'vscode';
import type { CommandId } from '../commandId';
import type { MemoryKind } from '../memory/memory';
import { answerTo } from './choices';

interface Task extends vscode.QuickPickItem {
  command?: CommandId;
  /** It works on the sample too. */
  isForSample?: boolean;
}

export async function manageMemory(kind: MemoryKind): Promise<void> {
  const heading = (label: string): Task => ({ label, kind: vscode.QuickPickItemKind.Separator, isForSample: true });
  const tasks: Task[] = [
    heading('Privacy'),
    {
      label: '$(trash) Forget…',
      description: 'a session, a project, dates or words',
      command: 'retrace.forget',
      isForSample: true,
    },
    {
      label: '$(exclude) Exclude This Project',
      description: 'stop reading its sessions',
      command: 'retrace.excludeProject',
    },
    heading('Team'),
    { label: '$(organization) Share Facts with the Team…', description: 'in AGENTS.md', command: 'retrace.shareFacts' },
    heading('Backup and other machines'),
    { label: '$(arrow-swap) Sync Through a Folder…', command: 'retrace.sync' },
    { label: '$(export) Export Memory…', command: 'retrace.exportMemory' },
    { label: '$(markdown) Export Session as Markdown…', command: 'retrace.exportSession', isForSample: true },
    { label: '$(desktop-download) Import Memory…', command: 'retrace.importMemory' },
    heading('Upkeep'),
    { label: '$(sync) Index Now', command: 'retrace.indexNow', isForSample: true },
    {
      label: '$(new-folder) Add Transcript Folder…',
      description: 'for transcripts in an unusual place',
      command: 'retrace.addTranscriptFolder',
    },
    {
      label: '$(git-merge) Merge Moved Project…',
      description: 'after a folder was moved or renamed',
      command: 'retrace.mergeProject',
    },
    { label: '$(discard) Undo Project Merge…', command: 'retrace.unmergeProject' },
    { label: '$(pass) Check Store', command: 'retrace.checkStore' },
  ];
  const offered = tasks.filter(({ isForSample }) => kind === 'own' || isForSample);
  const { command } = await answerTo(
    vscode.window.showQuickPick(offered, { title: 'Retrace: Manage Memory', matchOnDescription: true }),
  );
  if (command) await vscode.commands.executeCommand(command);
}
