/** A page never sees a certificate. */
export type X509Certificate = never;
