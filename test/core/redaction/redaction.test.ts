import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { redact, REDACTION_MODES } from '../../../extension/core/redaction/redact';

// Secrets are put together here so that no scanner finds one in the repository. In a template, § is the secret.
const MARKER = '[REDACTED]';
const RANDOM = ['q7Zk2', 'Xv9Lm', '4Rt8W', 'b3Np6', 'Yc1Hd', '5Jf0G', 's2Ku7', 'Ex9Aw'].join('');
const HEX = ['9f3c1a7e', '5b2d8c40', '6e1f7a93', 'd4b8025c'].join('');
const UUID = '3f2b8c1e-7d4a-4e9b-a6c5-0d1e2f3a4b5c';
const PASSWORD = 'hunter' + '2';
const JWT = ['ey' + 'JhbGciOiJIUzI1NiJ9', 'ey' + 'JzdWIiOiIxIn0', RANDOM].join('.');
const BEGIN = '-----BEGIN RSA ' + 'PRIVATE KEY-----';
const END = '-----END RSA ' + 'PRIVATE KEY-----';
const KEY_LINE = `${RANDOM}+/${RANDOM.slice(0, 22)}`;

const PASSWORD_PLACES = [
  'DB_PASSWORD=§',
  'export PGPASSWORD="§" && psql',
  'DB_PASS=§ npm start',
  'DB_PASSWORD_ADMIN="§"',
  '$env:DB_PASSWORD = "§"',
  'ENV DB_PASSWORD §',
  'db:\n  password: §\n  port: 5432',
  '    12→  password: §\n',
  'password: |\n  §\nport: 1',
  '- name: DB_PASSWORD\n  value: "§"',
  'PASSWORD=${DB_PASSWORD:-§}',
  'spring.datasource.password=§',
  '[db]\npassword = §\n',
  '{"user": "bo", "password": "§"}',
  String.raw`"{\"password\":\"§\",\"port\":1}"`,
  String.raw`\\\"password\\\": \\\"§\\\"`,
  String.raw`A=1\nPASSWORD=§\nB=2`,
  "const dbPassword: string = '§';",
  'var password string = "§"',
  'password := "§"',
  "'password' => '§',",
  'connect(user="bo", password="§")',
  'config["password"] = "§"',
  'user.setPassword("§");',
  "process.env.DB_PASSWORD || '§'",
  'const password =\n  "§";',
  '<password>§</password>',
  '<add key="DbPassword" value="§" />',
  '**Password:** `§`',
  'tool --password § --verbose',
  'tool --password=§',
  'java -Ddb.password=§ -jar a.jar',
  'https://example.com/login?user=bo&password=§&next=1',
  'Server=db;User Id=sa;Password=§;Encrypt=true',
  'postgres://bo:§@db.example.com:5432/app',
  'redis://:§@localhost',
  'bo:§@tcp(db:3306)/app',
  'machine example.com login bo password §',
  'curl -s -u bo:§ https://example.com',
  "curl -X POST \\\n  --user 'bo:§' example.com",
  'mysql -u root -p§ app',
  "mysqldump -h db -p'§' app",
  'sshpass -p § ssh host',
  'docker login -u bo -p § example.com',
  'redis-cli -h db -a § ping',
  'sqlcmd -S db -U sa -P §',
  'openssl rsa -passin pass:§ -in a.pem',
  "CREATE USER bo IDENTIFIED BY '§';",
  "ALTER ROLE bo WITH PASSWORD '§';",
  'my password is §',
  'My password is §. Log in with it.',
  'the password for the staging db is "§"',
  'echo "§" | sudo -S apt-get update',
  "echo '§' | sudo -k -S true && ls",
  "cd a && echo -n '§'|docker login -u bo --password-stdin example.com",
  String.raw`printf '%s\n' '§' | helm registry login example.com --password-stdin`,
  String.raw`{"command":"echo \"§\" | sudo -S id"}`,
  "echo 'bo:§' | sudo chpasswd",
  String.raw`echo -e "§\n§" | passwd bo`,
  'echo § | passwd --stdin bo',
  "sudo -S id <<< '§'",
  'chpasswd <<<"bo:§"',
  'docker login --password-stdin <<EOF\n§\nEOF',
  "echo '§' | gpg --batch --passphrase-fd 0 -d a.gpg",
  "echo '§' | npx wrangler secret put STRIPE",
  '$p = ConvertTo-SecureString "§" -AsPlainText -Force',
  "ConvertTo-SecureString -AsPlainText -Force -String '§'",
  "$p = '§' | ConvertTo-SecureString -AsPlainText -Force",
  'dotnet user-secrets set "Mail:Login" "§"',
  'dotnet user-secrets set "Db" "Server=db;Password=§;Encrypt=true"',
  "aws secretsmanager create-secret --name a --secret-string '§'",
  'az keyvault secret set --name a --value "§"',
  'net user bo § /add',
  'db.example.com:5432:app:bo:§\n',
  "echo '*:*:*:postgres:§' >> ~/.pgpass",
  'apiVersion: v1\nkind: Secret\nmetadata:\n  name: db\nstringData:\n  login: "§"\n  dsn: §\ntype: Opaque',
  'apiVersion: v1\ndata:\n  dsn: §\nkind: Secret\n',
  'DB_SENHA=§',
  'const dbPasswort = "§";',
  'MOT_DE_PASSE=§',
  'a senha do banco é § e o usuário é bo',
  'Das Datenbankpasswort lautet §.',
  'la contraseña es §, gracias',
  'Le mot de passe : §',
  'hasło do bazy to §',
  'Şifre: §',
  'şifrem §',
  'Пароль от базы: §',
  '测试库的密码是 § ，请连接一下',
  '把密码改成§然后重启',
  '密码：§，用户名：bo',
  'パスワードは§です',
  'パスワード: 「§」',
  '비밀번호는 §입니다',
  'كلمة المرور هي §، شكرا',
  'password：§',
  'PASSWORD＝§',
  'password是§。',
  '配置 password=§，然后重启服务',
  'password=§—then restart',
];

const TOKEN_PLACES = [
  'API_KEY=§',
  'STRIPE_KEY=§',
  'API_KEY_OPENAI=§',
  'export GITHUB_TOKEN=§',
  'token: §',
  'token = "§"',
  'client_secret: §',
  '{"apiKey":"§"}',
  '//example.com/:_authToken=§',
  'aws configure set aws_secret_access_key §',
  'cli --token § list',
  'cli --api-key=§',
  'GET /v1?access_token=§&page=2',
  'https://example.com/a?sv=1&sig=§',
  "curl -H 'X-Api-Key: §' example.com",
  'req.Header.Set("X-Api-Key", "§")',
  'curl -H "Authorization: Bearer §" example.com',
  '{"Authorization": "Basic §"}',
  'authorization: token §',
  'Authorization: §',
  'sent with bearer § today',
  'Cookie: theme=dark; session=§; lang=en',
  'Set-Cookie: sid=§; Path=/account/home; HttpOnly',
  '| API key | § |',
  'the API key is §, thanks',
  'here is my token: §',
  'git clone https://x-access-token:§@github.com/acme/shop.git',
  'https://gitlab-ci-token:§@gitlab.com/acme/shop.git and more',
  'https://example.com/a?api_key=§&verbose',
  '<https://example.com/a?token=§>',
  'echo § | gh auth login --with-token',
  'API Key：§',
  '密钥：§。请保存',
  'APIキーは§です',
  'токен: §',
  'https://example.com/a?token=§#section',
  '[link](https://example.com/a?token=§) and more',
];

function expectRedacted(template, secret, mode = 'pattern_only') {
  const expected = template.replaceAll('§', MARKER);
  expect(redact(template.split('§').join(secret), mode)).toBe(expected);
  expect(redact(expected, mode)).toBe(expected);
}

describe('patterns', () => {
  test.each(PASSWORD_PLACES)('a password in %j', (template) => {
    for (const secret of [PASSWORD, 'S3c!r@t#' + 'Pw', RANDOM]) expectRedacted(template, secret);
  });

  test.each(TOKEN_PLACES)('a token in %j', (template) => {
    for (const secret of [RANDOM, HEX, UUID]) expectRedacted(template, secret);
  });

  test.each([
    ['POSTGRES_PASSWORD: §', 'postgres'],
    ['  password: §\n', 'swordfish'],
    ['PASSWORD=§', 'secret'],
    ['PASSWORD=§', '123456'],
    ['PASSWORD=§', 'blue.horse'],
    ['PASSWORD=§', 'xK(9{q'],
    ['§', `sk-${RANDOM}-x`],
    ['JWT_SECRET=§', 'my-super-secret-key'],
    ['my password is §', 'swordfish'],
    ['password = "§"', 'correct horse battery staple'],
    ['passphrase: §\n', 'correct horse battery staple'],
    ['{"password": "§", "a": 1}', String.raw`a\"b\\`],
    ['password="§', 'cut5hort'],
    ['PASSWORD=§ next', RANDOM.repeat(50)],
    ['AWS_SECRET_ACCESS_KEY=§', `/${RANDOM.slice(0, 20)}/${RANDOM.slice(22)}`],
    ['AccountName=a;AccountKey=§;EndpointSuffix=b', `${KEY_LINE}==`],
    ['Authorization: Basic §', btoa('bo:pw')],
    ['https://§@example.com/repo.git', RANDOM],
    ['https://hooks.slack' + '.com/services/§', `T012AB/B034CD/${RANDOM}`],
    ['https://discord' + '.com/api/webhooks/1234/§', RANDOM],
  ])('%j holding %j', (template, secret) => expectRedacted(template, secret));

  test.each([
    ...['sk-', 'sk-ant-api03-', 'sk-proj-', 'ghp_', 'github_pat_', 'glpat-', 'npm_', 'hf_'].map((p) => p + RANDOM),
    ...['AIza', 'ya29.', 'xoxb-12-', 'sk_live_', 'whsec_', 'hvs.', '123456789:AA'].map((prefix) => prefix + RANDOM),
    'AKIA' + RANDOM.slice(0, 16).toUpperCase(),
    ...['AQ.Ab8', 'glft-', 'GR1348941', 'pnu_', 'sha256~', 'sk_prod_', 'fio-u-', 'dt0c01.', 'EZAK'].map(
      (p) => p + RANDOM,
    ),
    ...['dapi', 'SK', 'shippo_live_'].map((prefix) => prefix + HEX),
    `pat${RANDOM.slice(0, 14)}.${HEX}${HEX}`,
    `glpat-${RANDOM}.01${HEX.slice(0, 7)}`,
    ['A3', 'Q7ZK2X', 'V9LM4RT8WB3', 'NP6YC', '1HD5J', 'F0GS2'].join('-'),
    `SG.${RANDOM.slice(0, 22)}.${RANDOM}`,
    JWT,
    btoa(`${BEGIN}\n${KEY_LINE}`),
  ])('the key %s wherever it stands', (key) => {
    for (const template of ['§', 'use § now', '("§")', String.raw`a\n§\n`, 'it is §.']) expectRedacted(template, key);
  });

  test.each([
    `${BEGIN}\n§\n§\n${END}\nAfter the key.`,
    `${BEGIN}\n§\n§`,
    `${BEGIN}\n§\n... output cut short\nDone`,
    `${BEGIN}\nProc-Type: 4,ENCRYPTED\n\n§\n${END}`,
    `+${BEGIN}\n+§\n+§\n+${END}`,
    `-${BEGIN}\n-§\n-§\n-${END}`,
    `     1→${BEGIN}\n     2→§\n     3→§\n     4→${END}`,
    `a.pem:1:${BEGIN}\na.pem:2:§\na.pem:3:${END}`,
    String.raw`{"private_key": "${BEGIN}\n§\n§\n${END}\n"}`,
    `key = "${BEGIN}\\n" +\n  "§\\n" +\n  "${END}"`,
    `private_key: |\n  ${BEGIN}\n  §\n  ${END}`,
    `${BEGIN} § § ${END}`,
    `$ tail -3 a.pem\n§\n§\n${END}`,
  ])('a private key in %j', (template) => expectRedacted(template, KEY_LINE));

  test('the short last line of a private key', () => {
    for (const ending of [`\n${END}`, '']) {
      expect(redact(`${BEGIN}\n${KEY_LINE}\nx7Q=${ending}`, 'pattern_only')).toBe(
        `${BEGIN}\n${MARKER}\n${MARKER}${ending}`,
      );
    }
  });

  test('generated secrets of any shape under a telling name', () => {
    const generated = fc.uint8Array({ minLength: 24, maxLength: 48 }).map((seed) => createHash('sha384').update(seed));
    fc.assert(
      fc.property(generated, fc.constantFrom('base64', 'base64url', 'hex'), (hash, encoding) => {
        const secret = hash.digest(encoding);
        for (const template of ['API_KEY=§', 'token: "§"', 'Authorization: Bearer §']) expectRedacted(template, secret);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

const ORDINARY = [
  'The tasks pass `-count=1`, and the runner must pass `--max-turns=30`.',
  'kind: Secret\n---\nkind: ConfigMap\ndata:\n  level: debug',
  'echo "$PASSWORD" | sudo -S id',
  'echo "y" | sudo apt-get install jq',
  'echo "deb https://example.com stable main" | sudo tee /etc/apt/sources.list',
  'cat token.txt | docker login --password-stdin',
  'ConvertTo-SecureString $plain -AsPlainText -Force',
  'ports: 127.0.0.1:5432:5432',
  '密码：请输入密码',
  '密码是否正确由 bcrypt 判断',
  'パスワード: password',
  'Das Passwort ist falsch.',
  'A senha é obrigatória, mínimo 8 caracteres',
  'const senha = req.body.senha;',
  'キーは user_id です',
  'the patch in path/to/pattern is SKIPPED',
  'password: string',
  'login(user: string, password: string): void',
  'password: Optional[str] = None',
  'token = getToken()',
  'const secret = await loadSecret();',
  'self.password = password',
  'connect(password=password, api_key=api_key)',
  '{ password: hashedPassword, token: t.value }',
  'Password: cfg.Password,',
  'max_tokens: 4096',
  '"input_tokens": 1234567',
  'token: "IDENTIFIER"',
  'eos_token = "<|endoftext|>"',
  'tokenizer: "o200k_base"',
  'The next token is identifier, and the key is performance.',
  'apiKey: process.env.KEY',
  'api_key = os.environ["API_KEY"]',
  'TOKEN=$TOKEN',
  'API_KEY=os.getenv("API_KEY")',
  'PASSWORD="${DB_PASSWORD}"',
  'TOKEN=$(gh auth token)',
  'token: ${{ secrets.GITHUB_TOKEN }}',
  'Authorization: Bearer $TOKEN',
  'Authorization: `Bearer ${token}`',
  'Authorization: Bearer <token>',
  'Use bearer authentication or basic auth.',
  'API_KEY=your-api-key-here',
  'API_KEY=sk-xxxxxxxxxxxxxxxxxxxxxxxx',
  'password: ********',
  'PASSWORD=\nUSER=bo',
  'input("Password: ") or "x"',
  'url = "password=" + password + "&a=1"',
  'password: "Enter your password"',
  'const PASSWORD = "password";',
  'The password is incorrect.',
  'my password is wrong',
  'the password is stored in the keychain',
  'PWD=/home/bo/project',
  'PASSWORD_FILE=/run/secrets/db',
  'private_key: ~/.ssh/id_ed25519',
  "credentials: 'include'",
  '--- PASS: TestRun_GitHTTPBackend (0.31s)',
  '--- PASS: TestSHA256 (0.31s)',
  '  --password string   the password',
  '  --bearer-token      source bearer token',
  'docker login --password-stdin',
  'docker run --name mysql -p 3306:3306 mysql',
  'mysql -u root -p app',
  'curl -u "$USER:$PASS" example.com',
  'postgres://user:${PASSWORD}@db/app',
  'http://localhost:3000/@vite/client',
  'ssh://git@example.com:22/a.git',
  'task-management-and-planning-2024-notes',
  `commit ${HEX}1a2b3c4d`,
  `key: ${UUID}`,
  `"integrity": "sha512-${KEY_LINE}=="`,
  `example.com/mod v1.0.0 h1:${RANDOM}abc=`,
  '/var/folders/2y/rslgsd4910x08wcd1w8kl9f80000gn/T/build',
  'prev := GitHubRepoAPIBaseURL',
  `if (pem.startsWith('${BEGIN}')) return parsePrivateKeyFromString(pem);`,
];

describe.each(REDACTION_MODES)('%s', (mode) => {
  test.each(ORDINARY)('keeps %j', (text) => expect(redact(text, mode)).toBe(text));

  test('is idempotent and keeps every line break', () => {
    const filled = [...PASSWORD_PLACES, ...TOKEN_PLACES].map((template) => template.replace('§', RANDOM));
    const piece = fc.constantFrom(...filled, ...ORDINARY, BEGIN, END, KEY_LINE, JWT, MARKER);
    const separator = fc.constantFrom('', ' ', '\n', '"', '=', '\\n');
    fc.assert(
      fc.property(fc.array(fc.tuple(piece, separator), { maxLength: 8 }), (pieces) => {
        const text = pieces.flat().join('');
        const redacted = redact(text, mode);
        expect(redact(redacted, mode)).toBe(redacted);
        expect(redacted.split('\n').length).toBe(text.split('\n').length);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

test('each mode finds its own kind of secret', () => {
  const text = `${RANDOM} password=${PASSWORD}`;
  expect(redact(text, 'pattern_only')).toBe(`${RANDOM} password=${MARKER}`);
  expect(redact(text, 'entropy')).toBe(`${MARKER} password=${PASSWORD}`);
  expect(redact(text, 'both')).toBe(`${MARKER} password=${MARKER}`);
});

test.each(['password=', 'password="', 'ghp_', `${JWT}`, `${BEGIN}\n`])(
  'takes 20 MB after %j',
  (lead) => {
    const redacted = redact(lead + RANDOM.repeat(5e5), 'both');
    expect(redacted.slice(-MARKER.length)).toBe(MARKER);
    expect(redacted.length).toBeLessThan(100);
  },
  60_000,
);

test('finds a key that straddles two blocks of the scan, in text of any script', () => {
  for (let length = 16375; length < 16390; length++) expectRedacted(`${'語'.repeat(length)}§`, `ghp_${RANDOM}`);
});
