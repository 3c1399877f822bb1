const fs = require("node:fs");
const path = require("node:path");
const Handlebars = require("handlebars");
const nodemailer = require("nodemailer");

const transport = nodemailer.createTransport({ host: process.env.SMTP_HOST, port: process.env.SMTP_PORT });

exports.sendTemplate = (to, subject, name, data) => {
  const source = fs.readFileSync(path.join(__dirname, "mail", `${name}.hbs`), "utf8");
  const html = Handlebars.compile(source)(data);
  return transport.sendMail({ from: "Tidepool <hello@tidepool.app>", to, subject, html });
};
