import { asObject, asString } from '../../core/json';

/** The path that a URI names on its own machine. VS Code stores a URI as a string or as an object. */
export function pathOfUri(uri: unknown): string | undefined {
  if (typeof uri !== 'string') {
    const { scheme, authority, path } = asObject(uri);
    return typeof path === 'string' ? nativePath(asString(scheme), asString(authority), path) : undefined;
  }
  const parts = /^([a-z][\w+.-]*):\/\/([^/]*)(\/[^?#]*)/i.exec(uri);
  return parts ? nativePath(parts[1], percentDecoded(parts[2]), percentDecoded(parts[3])) : undefined;
}

export function lastName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

function nativePath(scheme: string | undefined, authority: string | undefined, path: string): string {
  if (/^\/[a-z]:/i.test(path)) return path.slice(1).replaceAll('/', '\\');
  return scheme === 'file' && authority ? `//${authority}${path}`.replaceAll('/', '\\') : path;
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
