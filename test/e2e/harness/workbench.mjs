/** What a user can see and do in the VS Code window. Every selector of VS Code's own markup belongs here. */
export class Workbench {
  constructor(page) {
    this.page = page;
    this.picker = page.locator('.quick-input-widget');
    this.pickerTitle = this.picker.locator('.quick-input-title');
    this.pickerInput = this.picker.locator('.quick-input-box input');
    this.dialog = page.locator('.monaco-dialog-box');
    this.sidebar = page.locator('.part.sidebar');
    this.settings = page.locator('.settings-editor');
    this.statusBar = page.locator('.statusbar');
    this.editorText = page.locator('.editor-instance .view-lines');
    this.hover = page.locator('.monaco-editor .monaco-hover:visible');
    this.chatInput = page.locator('.interactive-input-part .monaco-editor').first();
    this.chatRequests = page.locator('.interactive-item-container.interactive-request');
    this.chatAnswer = page.locator('.interactive-item-container.interactive-response.chat-most-recent-response');
    this.chatSources = this.chatAnswer.locator('.chat-inline-anchor-widget');
    this.chatStop = page.locator('.interactive-input-part .codicon-stop-circle');
    this.newChat = page
      .locator('.part.auxiliarybar')
      .getByRole('button', { name: /^New Chat/ })
      .first();
    this.chatFollowUps = page.locator('.interactive-input-followups');
  }

  row(text) {
    return this.picker.locator('.quick-input-list .monaco-list-row', { hasText: text }).first();
  }

  /** The rows in view, from the top. The list reuses its elements, so their order in the page means nothing. */
  rowTexts() {
    return this.picker
      .locator('.quick-input-list .monaco-list-row')
      .evaluateAll((rows) => rows.sort((a, b) => a.dataset.index - b.dataset.index).map((row) => row.innerText.trim()));
  }

  activityBarIcon(title) {
    return this.page.locator(`.activitybar a[aria-label^="${title}"]`);
  }

  explorerFile(name) {
    return this.page.locator('.explorer-folders-view .monaco-list-row', { hasText: name });
  }

  /** A menu ignores a click that comes as it opens. */
  async chooseFromContextMenu(target, title) {
    await target.click({ button: 'right' });
    await this.page.getByRole('menuitem', { name: title }).click({ delay: 300 });
  }

  async chooseQuickFix(title) {
    await this.page.locator('.squiggly-error').first().waitFor();
    await this.runCommand('Go to Next Problem (Error, Warning, Info)');
    await this.page.keyboard.press('Control+.');
    const action = this.page.locator('.action-widget .monaco-list-row', { hasText: title });
    // The list ignores the pointer until it has moved.
    await action.hover({ force: true });
    await action.click();
  }

  /** `place` is a file's name and a line, and perhaps a column. */
  async goTo(place) {
    const [name, line] = place.split(':');
    await this.runCommand('Go to File...');
    await this.pickerInput.fill(place);
    await this.row(name).click();
    await this.statusBar.getByText(`Ln ${line},`).waitFor();
  }

  /** What is shown for the place of the cursor; empty if there is nothing. */
  async hoverText() {
    await this.page.keyboard.press('Escape');
    for (const key of ['Control+K', 'Control+I']) await this.page.keyboard.press(key);
    await this.page.waitForTimeout(600);
    return (await this.hover.allInnerTexts()).join().replaceAll('\u00a0', ' ');
  }

  toast(text) {
    return this.page.locator('.notification-toast', { hasText: text }).first();
  }

  /** A palette opened before the extensions have loaded never lists their commands, so it is opened again. */
  async runCommand(title, attemptsLeft = 20) {
    const command = this.picker.getByText(title, { exact: true }).first();
    try {
      await this.page.keyboard.press('F1');
      await this.pickerInput.fill(`>${title}`, { timeout: 3000 });
      await command.waitFor({ timeout: 3000 });
    } catch (error) {
      if (attemptsLeft === 0) throw error;
      await this.page.keyboard.press('Escape');
      return this.runCommand(title, attemptsLeft - 1);
    }
    await command.click();
  }

  async manage(task) {
    await this.runCommand('Retrace: Manage Memory…');
    await this.pickerTitle.getByText('Manage Memory').waitFor();
    await this.row(task).click();
  }

  /** Opens Recall or Search, and types the question key by key. */
  async ask(mode, question) {
    await this.runCommand(`Retrace: ${mode}`);
    await this.pickerTitle.getByText(`Retrace: ${mode} in`).waitFor();
    await this.page.keyboard.type(question);
  }

  /** Waits until the rows answer what has been typed. The busy bar appears only after 800 ms, hence the pause. */
  async answered() {
    await this.row('Copy all').waitFor();
    await this.page.waitForTimeout(1000);
    await this.picker.locator('.quick-input-progress.active').waitFor({ state: 'detached' });
  }

  /** Answers VS Code's own file dialog, which it draws as a picker. */
  async enterPath(title, path) {
    await this.pickerTitle.getByText(title, { exact: true }).waitFor();
    await this.row('..').waitFor();
    await this.pickerInput.fill(path);
    // The dialog lists the typed folder before it takes an answer.
    await this.page.waitForTimeout(700);
    await this.page.keyboard.press('Enter');
  }

  async pressRowButton(rowText, tooltip) {
    await this.row(rowText).hover();
    await this.row(rowText).getByRole('button', { name: tooltip }).click();
  }

  /** Presses Enter in the picker and returns what that copied. */
  async copyWithEnter() {
    await this.page.evaluate(() => navigator.clipboard.writeText(''));
    await this.page.keyboard.press('Enter');
    await this.picker.waitFor({ state: 'hidden' });
    for (;;) {
      const text = await this.clipboard();
      if (text) return text;
      await this.page.waitForTimeout(50);
    }
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** All of the chat input, of which only a few lines are drawn. */
  async chatInputText() {
    await this.chatInput.click();
    await this.page.keyboard.press('Control+A');
    await this.page.keyboard.press('Control+C');
    return this.clipboard();
  }

  /** Types a message into Chat and sends it. The space closes the list of suggestions, which would take the Enter. */
  async chat(message) {
    await this.chatStop.waitFor({ state: 'hidden' });
    await this.chatInput.click();
    await this.page.keyboard.press('Control+A');
    await this.page.keyboard.insertText(`${message} `);
    await this.page.keyboard.press('Enter');
  }

  async scrollChatToTop() {
    await this.page.locator('.interactive-list').hover();
    for (let turns = 0; turns < 30; turns++) await this.page.mouse.wheel(0, -500);
  }

  async openChatReference(text) {
    await this.chatAnswer.locator('.completed-response-summary').click();
    await this.chatAnswer.locator('.chat-used-context-label', { hasText: 'reference' }).click();
    await this.chatAnswer.locator('.chat-used-context-list .monaco-list-row', { hasText: text }).first().click();
  }

  /** What VS Code keeps of this workspace's views, once it has been made to save. */
  async savedViewState() {
    await this.page.evaluate(() => globalThis.dispatchEvent(new Event('blur')));
    await this.page.waitForTimeout(500);
    return this.page.evaluate(async () => {
      const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const texts = [];
      for (const { name } of await globalThis.indexedDB.databases()) {
        const database = await done(globalThis.indexedDB.open(name));
        if (database.objectStoreNames.contains('ItemTable'))
          texts.push(
            await done(
              database.transaction('ItemTable').objectStore('ItemTable').get('memento/webviewView.retrace.explorer'),
            ),
          );
        database.close();
      }
      return texts.join();
    });
  }

  async reload() {
    const loaded = this.page.waitForEvent('load');
    await this.runCommand('Developer: Reload Window');
    await loaded;
    await this.statusBar.waitFor();
  }

  async setTheme(name) {
    await this.runCommand('Preferences: Color Theme');
    await this.page.getByPlaceholder(/Select Color Theme/).fill(name);
    await this.row(name).click();
    await this.picker.waitFor({ state: 'hidden' });
  }
}
