import fs from 'node:fs';
import path from 'node:path';
import { generate } from 'selfsigned';

export interface CertificateFiles {
  cert: string;
  key: string;
}

/** Writes a self-signed certificate for 127.0.0.1, and its key. It serves as its own authority. */
export async function writeCertificate(folder: string, name: string): Promise<CertificateFiles> {
  const pems = await generate([{ name: 'commonName', value: name }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  const files = { cert: path.join(folder, `${name}.crt`), key: path.join(folder, `${name}.key`) };
  fs.writeFileSync(files.cert, pems.cert);
  fs.writeFileSync(files.key, pems.private);
  return files;
}
