// A bundle of its own, since few vaults send mail.
export { createTransport } from 'nodemailer';
